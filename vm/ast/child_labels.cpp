#include "vm/ast/child_labels.hpp"

namespace pegvm::vm {

void ChildLabels::give(std::uint32_t label, std::size_t first, std::size_t last) {
    if (first < last)
        runs_.push_back({static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(last), label});
}

void ChildLabels::forget_from(std::size_t height) {
    while (!runs_.empty() && runs_.back().first >= height)
        runs_.pop_back();
}

std::size_t ChildLabels::take(std::size_t height, std::size_t count) {
    taken_.assign(count, 0);
    std::size_t work = count;
    // Going backwards visits the outer runs first, so inner labels overwrite outer ones. The bounds are
    // clamped, since damaged code could give any.
    for (; !runs_.empty() && runs_.back().first >= height; runs_.pop_back()) {
        const Run& run = runs_.back();
        for (std::size_t child = run.first - height; child < std::min(count, run.last - height);
             ++child, ++work)
            taken_[child] = run.label;
    }
    return work;
}

} // namespace pegvm::vm
