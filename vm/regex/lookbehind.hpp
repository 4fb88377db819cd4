#pragma once

#include "vm/regex/automaton.hpp"

#include <optional>

namespace pegvm::vm {

// How many characters before its start a match may read. Nothing if there is no bound.
std::optional<std::size_t> longest_lookbehind(const Automaton& automaton);

} // namespace pegvm::vm
