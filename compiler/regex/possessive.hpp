#pragma once

#include "compiler/regex/tree.hpp"

namespace pegvm::compiler::regex {

// A parsing expression, which never gives back what it has matched, with the same result as the regex and
// linear running time. Null if the analysis cannot prove both.
Pattern possessive_pattern(const Term& root);

} // namespace pegvm::compiler::regex
