#pragma once

#include "compiler/ir/grammar.hpp"

namespace pegvm::compiler {

// The grammar with guards that let the longest literal operator win. It may have more rules.
ir::Grammar with_longest_operators(const ir::Grammar& grammar);

// The grammar with the trivia after each token where the variables are right for it. It may have more rules.
ir::Grammar with_placed_trivia(ir::Grammar grammar);
// Reports where that cannot be done.
void check_trivia_places(const ir::Grammar& grammar, Problems& problems);

// The grammar with a repair site at each place where recovery may patch the input.
ir::Grammar with_repair_sites(const ir::Grammar& grammar);

// The grammar with its brackets, quotes and blocks marked.
ir::Grammar with_enclosures(const ir::Grammar& grammar);

// An alternative of an exclusion, in which a regex at the end may match in any way that it can.
ir::Expr as_exclusion(const ir::Expr& expr);

// Replaces each `precedence` with folds, in rules that it adds.
void expand_precedence(ir::Grammar& grammar);

// Gives left-recursive rules their group, or if `make_loops` and their form allows, turns them into folds.
void resolve_left_recursion(ir::Grammar& grammar, bool make_loops);

// Both of those, which leave what can be lowered.
inline ir::Grammar normalized(ir::Grammar grammar, bool make_loops) {
    expand_precedence(grammar);
    resolve_left_recursion(grammar, make_loops);
    return grammar;
}

} // namespace pegvm::compiler
