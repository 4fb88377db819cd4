#pragma once

#include "compiler/regex/tree.hpp"

namespace pegvm::compiler::regex {

// A term with the same matches in the same order of preference, and less ambiguity: `^`, `\b` and other looks
// behind are decided where the previous character is known, and loops within loops are untangled.
Term simplify(const Term& root);

} // namespace pegvm::compiler::regex
