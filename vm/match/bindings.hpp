#pragma once

#include "vm/match/stacks.hpp"

#include <span>
#include <vector>

namespace pegvm::vm {

// The values of all variables at some point of a match.
struct PackedState {
    const Stacks* stacks = nullptr;
    Stacks::Id pack = Stacks::empty;
};

// The variables of a match. Each change goes on a trail, so the trail's height stands for a state to which
// the match can return.
class Bindings {
    Stacks own_stacks_;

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

    // The height lives where the engines can read it. Matches that share their stacks never clear them.
    Bindings(MemoryBudget& budget, std::uint32_t& height, Stacks* shared)
        : own_stacks_(budget), stacks(shared != nullptr ? *shared : own_stacks_), values_(budget),
          trail_(budget), height_(height) {}

    // With `keeps_stacks`, ids from earlier matches stay valid.
    void reset(std::size_t variables, bool keeps_stacks);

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

    // One number, never 0, for the values of these variables and a context.
    std::uint32_t key_of(std::span<const std::uint32_t> variables, std::uint64_t context);
    // One id for the values of these variables, on top of the stack `onto`.
    Stacks::Id pack(std::span<const std::uint32_t> variables, Stacks::Id onto = Stacks::empty);
    // The same for all variables, with these values.
    Stacks::Id pack_all(std::span<const Stacks::Id> values) const;
    // Sets the variables that were packed.
    void unpack(Stacks::Id packed);
    void adopt(PackedState state);

    struct Saved {
        std::vector<Stacks::Id> values;
        std::vector<Change> trail;
        std::uint32_t height;
    };
    Saved save() const { return {{values_.begin(), values_.end()}, {trail_.begin(), trail_.end()}, height_}; }
    void restore(const Saved& saved);

    // The rest is for streams.
    std::span<Change> trail() { return {trail_.data(), trail_.size()}; }
    std::span<const Change> trail() const { return {trail_.data(), trail_.size()}; }
    // Keeps of the trail only what it takes to return to these heights.
    void forget_all_but(std::vector<std::uint32_t> heights);
    // Follows the stacks to where they are being copied.
    void move_with(StackCopier& copier);

    Stacks& stacks;

private:
    void log(std::uint32_t variable, std::uint32_t before) {
        if (height_ == UINT32_MAX) [[unlikely]]
            throw LimitExceeded{Limit::memory};
        trail_.push_back({variable, before, height_++});
    }

    Buffer<Stacks::Id> values_;
    Buffer<Change> trail_;
    std::uint32_t& height_;
};

} // namespace pegvm::vm
