#pragma once

#include "compiler/notations/parsuna/declarations.hpp"

namespace pegvm::compiler::parsuna {

// For each declaration of a token that is not a fragment, an expression that matches where the lexer finds
// that token; for the others, null.
std::vector<ir::Expr> compile_tokens(const Declarations& declarations, Problems& problems);

} // namespace pegvm::compiler::parsuna
