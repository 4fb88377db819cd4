#pragma once

#include "vm/support/buffer.hpp"

namespace pegvm::vm {

// The labels of the values on the AST machine's stack, each kept until the parent of its value is made.
class ChildLabels {
public:
    explicit ChildLabels(MemoryBudget& memory) : runs_(memory), taken_(memory) {}

    // Labels the values from the height `first` up to `last`, except those that have a label.
    void give(std::uint32_t label, std::size_t first, std::size_t last);
    void forget_from(std::size_t height);
    // Takes the labels of the `count` values from that height on as the labels of the current node's
    // children. Returns the amount of work done, for the step budget.
    std::size_t take(std::size_t height, std::size_t count);
    // The child's label, or 0 if it has none.
    std::uint32_t of(std::size_t child) const { return child < taken_.size() ? taken_[child] : 0; }

private:
    struct Run {
        std::uint32_t first;
        std::uint32_t last;
        std::uint32_t label;
    };

    // Each run comes after the runs inside it.
    Buffer<Run> runs_;
    Buffer<std::uint32_t> taken_;
};

} // namespace pegvm::vm
