#pragma once

#include "compiler/regex/tree.hpp"
#include "vm/regex/nfa.hpp"

namespace pegvm::compiler::regex {

// Whether the term is regular, and of a reasonable size with its counted repeats written out.
bool fits_linear_engines(const Term& root);

// An NFA for the Pike VM and for building a DFA. The term must fit the linear engines.
vm::Nfa build_linear_nfa(const Term& root);

// An NFA for the backtracker, which takes any term and counts repeats in registers.
vm::Nfa build_backtracking_nfa(const Term& root);

} // namespace pegvm::compiler::regex
