#pragma once

#include "compiler/ir/grammar.hpp"

// Expressions that several front ends build.
namespace pegvm::compiler {

// One flat sequence of the parts that are not null. If there is only one such part, returns that part.
ir::Expr in_turn(std::vector<ir::Expr> parts, Location location = {});
ir::Expr one_of(CodePointSet characters, Location location);

// The words that a lookahead excludes, as a message lists them: all of a few, or the first ones and a count.
std::vector<std::string> abridged(std::vector<std::string> words);
// A longer text for what a lookahead excludes is left out of a message.
constexpr std::size_t longest_exclusion = 100;

} // namespace pegvm::compiler
