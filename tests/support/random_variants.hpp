#pragma once

#include "compiler/ir/grammar.hpp"
#include "compiler/passes.hpp"

#include <pegvm/parser.hpp>

namespace pegvm::test {

// All on, all off, and a mixture that the number picks.
std::vector<compiler::Passes> pass_sets(std::uint32_t number);

// A program for each of those sets, and then the first again with its loops always memoised.
std::vector<Program> programs_for(const compiler::ir::Grammar& grammar, std::uint32_t number);
// A parser for each program on each engine.
std::vector<Parser> parsers_for(const std::vector<Program>& programs, bool prefix);

// A random grammar with state, unless it is refused for where its trivia lies. With `has_stacks` it takes the
// forms that other notations have.
std::optional<compiler::ir::Grammar> load_with_state(const std::string& text, std::uint32_t number,
                                                     bool has_stacks);

} // namespace pegvm::test
