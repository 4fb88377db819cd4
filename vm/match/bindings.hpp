#pragma once

#include "vm/match/stacks.hpp"

#include <span>
#include <vector>

namespace pegvm::vm {

// The values of all variables at some point of a match, and the stacks that hold their texts.
struct PackedState {
    Stacks* stacks = nullptr;
    Stacks::Id pack = Stacks::empty;
};

// The variables of a match. Each change goes on a trail, so the trail's height stands for a state to which
// the match can return.
class Bindings {
public:
    struct Change {
        // Or `text_start`, for an entry that only holds the offset at which a text to bind began, and
        // `text_ended` once that is of no more use.
        std::uint32_t variable;
        std::uint32_t before;
        // Its place on the trail, had nothing been forgotten.
        std::uint32_t height;
    };
    static constexpr std::uint32_t text_start = UINT32_MAX;
    static constexpr std::uint32_t text_ended = UINT32_MAX - 1;

    // The height lives where the engines can read it.
    Bindings(MemoryBudget& budget, std::uint32_t& height)
        : own_stacks_(budget), values_(budget), trail_(budget), height_(height) {}

    // A match adds to the stacks that its state is in, and never clears them. If there are none it uses its
    // own, in which the ids of earlier matches stay valid only with `keeps_ids`.
    void begin(std::size_t variables, PackedState state, bool keeps_ids);
    Stacks& stacks() const { return *stacks_; }

    Stacks::Id operator[](std::uint32_t variable) const { return values_[variable]; }
    std::span<const Stacks::Id> values() const { return {values_.data(), values_.size()}; }
    void set(std::uint32_t variable, Stacks::Id value) {
        if (values_[variable] == value)
            return;
        log(variable, values_[variable]);
        values_[variable] = value;
    }
    void undo_to(std::uint64_t height) {
        if (height >= height_)
            return;
        for (; !trail_.empty() && trail_.back().height >= height; trail_.pop_back())
            if (const Change& change = trail_.back(); change.variable < text_ended)
                values_[change.variable] = change.before;
        height_ = static_cast<std::uint32_t>(height);
    }

    // A text to bind begins at the offset. Gives a handle for `end_text`.
    std::uint32_t begin_text(std::uint32_t offset) {
        log(text_start, offset);
        return height_ - 1;
    }
    // Gives that offset.
    std::uint32_t end_text(std::uint64_t handle);
    // Makes a part of the input the variable's only text, or with `pushes` its top one. Gives the number of
    // bytes that this had to read.
    std::size_t bind(std::uint32_t variable, bool pushes, std::string_view input, std::size_t start,
                     std::size_t length);

    // One number, never 0, for the values of these variables and a context.
    std::uint32_t key_of(std::span<const std::uint32_t> variables, std::uint64_t context);
    // One id for the values of these variables, on top of the stack `onto`.
    Stacks::Id pack(std::span<const std::uint32_t> variables, Stacks::Id onto = Stacks::empty);
    // The same for all variables, with these values.
    Stacks::Id pack_all(std::span<const Stacks::Id> values) const;
    // Sets the variables that were packed.
    void unpack(Stacks::Id packed);
    // Sets them, and empties the others.
    void adopt(Stacks::Id packed) {
        undo_to(0);
        unpack(packed);
    }

    struct Saved {
        std::vector<Stacks::Id> values;
        std::vector<Change> trail;
        std::uint32_t height;
    };
    Saved save() const { return {{values_.begin(), values_.end()}, {trail_.begin(), trail_.end()}, height_}; }
    void restore(const Saved& saved);

    std::span<const Change> trail() const { return {trail_.data(), trail_.size()}; }
    // Calls `visit` with each offset into the input that a trail holds.
    static void visit_offsets(auto&& trail, const auto& visit) {
        for (auto& change : trail)
            if (change.variable == text_start)
                visit(change.before);
    }
    // Counts offsets from further on, and keeps of the trail only what it takes to return to these heights.
    void let_go(std::uint32_t count, std::vector<std::uint32_t> heights);
    // Follows the stacks to where they are being copied.
    void move_with(StackCopier& copier);

private:
    void log(std::uint32_t variable, std::uint32_t before) {
        if (height_ == UINT32_MAX) [[unlikely]]
            throw LimitExceeded{Limit::memory};
        trail_.push_back({variable, before, height_++});
    }

    Stacks own_stacks_;
    Stacks* stacks_ = &own_stacks_;
    Stacks::Excerpt excerpt_;
    Buffer<Stacks::Id> values_;
    Buffer<Change> trail_;
    std::uint32_t& height_;
};

} // namespace pegvm::vm
