#pragma once

#include "vm/match/stacks.hpp"

#include <span>
#include <vector>

namespace pegvm::vm {

// The variables of a match. Each change goes on a trail, so the trail's height stands for a state to which
// the match can return.
class Bindings {
public:
    struct Change {
        // Or `text_start`, for an entry that only holds the offset at which a text to bind began.
        std::uint32_t variable;
        std::uint32_t before;
    };
    static constexpr std::uint32_t text_start = UINT32_MAX;

    // The height lives where the engines can read it.
    Bindings(MemoryBudget& budget, std::uint32_t& height)
        : stacks(budget), values_(budget), trail_(budget), height_(height) {}

    // With `keeps_stacks`, ids from earlier matches stay valid.
    void reset(std::size_t variables, bool keeps_stacks);

    Stacks::Id operator[](std::uint32_t variable) const { return values_[variable]; }
    void set(std::uint32_t variable, Stacks::Id value) {
        if (values_[variable] == value)
            return;
        log({variable, values_[variable]});
        values_[variable] = value;
    }
    void undo_to(std::uint64_t height) {
        while (height_ > height)
            if (const Change& change = trail_[--height_]; change.variable != text_start)
                values_[change.variable] = change.before;
    }

    // A text to bind begins at the offset. Gives a handle for `end_text`.
    std::uint32_t begin_text(std::uint32_t offset) {
        log({text_start, offset});
        return height_ - 1;
    }
    // Gives that offset.
    std::uint32_t end_text(std::uint64_t handle);

    // One number, never 0, for the values of these variables and a context.
    std::uint32_t key_of(std::span<const std::uint32_t> variables, std::uint64_t context);
    // One id for the values of these variables, on top of the stack `onto`.
    Stacks::Id pack(std::span<const std::uint32_t> variables, Stacks::Id onto = Stacks::empty);
    // Sets the variables that were packed.
    void unpack(Stacks::Id packed);

    struct Saved {
        std::vector<Stacks::Id> values;
        std::vector<Change> trail;
    };
    Saved save() const {
        return {{values_.begin(), values_.end()}, {trail_.data(), trail_.data() + height_}};
    }
    void restore(const Saved& saved);

    Stacks stacks;

private:
    void log(Change change) {
        trail_.reserve(height_ + std::size_t{1});
        trail_[height_++] = change;
    }

    Buffer<Stacks::Id> values_;
    Buffer<Change> trail_;
    std::uint32_t& height_;
};

} // namespace pegvm::vm
