#pragma once

#include <string_view>

namespace pegvm::vm {

// Insertions, deletions, substitutions and swaps of neighbours cost one; a change of case is free.
std::size_t edit_distance(std::string_view from, std::string_view to);

} // namespace pegvm::vm
