#pragma once

#include "tools/workbench/support/written.hpp"

namespace pegvm::workbench::peg {

// A grammar that matches the same texts, and in which tests for the start of the input, exceptions and the
// lexer's tokens are replaced by plain expressions wherever that is known to be exact.
ir::Grammar in_plain_terms(ir::Grammar grammar);

} // namespace pegvm::workbench::peg
