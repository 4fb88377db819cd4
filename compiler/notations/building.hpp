#pragma once

#include "compiler/ir/grammar.hpp"

// Expressions that several front ends build.
namespace pegvm::compiler {

// One flat sequence of the parts that are not null. If there is only one such part, returns that part.
ir::Expr in_turn(std::vector<ir::Expr> parts, Location location = {});
ir::Expr one_of(CodePointSet characters, Location location);

} // namespace pegvm::compiler
