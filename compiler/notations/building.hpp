#pragma once

#include "compiler/ir/grammar.hpp"

// Expressions that several front ends build.
namespace pegvm::compiler {

// The parts that are not null, as one flat sequence, or the only one.
ir::Expr in_turn(std::vector<ir::Expr> parts, Location location = {});
ir::Expr one_of(CodePointSet characters, Location location);

} // namespace pegvm::compiler
