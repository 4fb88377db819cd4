#include "tools/workbench/types/decisions.hpp"

#include <algorithm>

namespace pegvm::workbench {

bool rule_out(const Row& way, const Row& later, const Row& after, Test& test) {
    const Row own = way.then(after), other = later.then(after);
    for (std::size_t index = 0; index < Row::window; ++index)
        if (!overlap(own.at[index], other.at[index])) {
            test[index] = own.at[index];
            return true;
        }
    // If the later way's token had such a text, this one would have matched first.
    return way.is_one_node() && !way.guarded && !later.lengths[0] &&
           std::ranges::all_of(way.at[0], [](const Look& look) { return look.spelling.has_value(); });
}

} // namespace pegvm::workbench
