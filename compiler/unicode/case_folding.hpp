#pragma once

#include "vm/regex/nfa.hpp"
#include "vm/text/code_point_set.hpp"

#include <vector>

namespace pegvm::compiler::unicode {

// Unicode's simple case folding: each code point that it changes, in order.
const std::vector<vm::CaseFold>& case_folds();

// The set, and every code point that folds to the same one as a member does.
vm::CodePointSet with_other_cases(const vm::CodePointSet& set);

// Every code point of which JavaScript's `toUpperCase` makes the same text as of this one.
vm::CodePointSet with_same_upper_case(char32_t character);

} // namespace pegvm::compiler::unicode
