#include "tools/workbench/types/row.hpp"

#include <algorithm>

namespace pegvm::workbench {
namespace {

using vm::CodePointSet;

bool may_be_alike(const Look& left, const Look& right) {
    const auto share = [](const CodePointSet& a, const CodePointSet& b) { return !(a & b).empty(); };
    return left.same_kind(right) &&
           (!left.spelling || !right.spelling || std::ranges::equal(*left.spelling, *right.spelling, share));
}

} // namespace

bool overlap(const Looks& left, const Looks& right) {
    return std::ranges::any_of(left, [&](const Look& look) {
        return std::ranges::any_of(right, [&](const Look& other) { return may_be_alike(look, other); });
    });
}

Row Row::past_end() {
    Row row{.lengths = 1U << window};
    row.at.fill({{.past_end = true}});
    return row;
}

Row& Row::operator|=(const Row& other) {
    for (std::size_t index = 0; index < window; ++index)
        at[index].insert(other.at[index].begin(), other.at[index].end());
    lengths |= other.lengths;
    guarded = guarded || other.guarded;
    return *this;
}

Row Row::then(const Row& next) const {
    Row both{.at = at, .guarded = guarded || next.guarded};
    for (std::size_t length = 0; length <= window; ++length)
        for (std::size_t more = 0; lengths[length] && more <= window; ++more) {
            if (length + more < window)
                both.at[length + more].insert(next.at[more].begin(), next.at[more].end());
            if (next.lengths[more])
                both.lengths.set(std::min(length + more, window));
        }
    return both;
}

Row Row::repeated() const {
    Row all = empty();
    for (std::size_t round = 0; round < window; ++round)
        all |= then(all);
    return all;
}

} // namespace pegvm::workbench
