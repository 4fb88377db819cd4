#pragma once

#include "vm/regex/dfa.hpp"
#include "vm/regex/nfa.hpp"

#include <optional>

namespace pegvm::compiler::regex {

// The subset construction, on an NFA that the Pike VM can run. Gives up after a few milliseconds if the DFA
// would be huge.
std::optional<vm::Dfa> build_dfa(const vm::Nfa& nfa);

} // namespace pegvm::compiler::regex
