#pragma once

#include "compiler/ir/grammar.hpp"

namespace pegvm::compiler {

// The grammar with guards that let the longest literal operator win. It may have more rules.
ir::Grammar with_longest_operators(const ir::Grammar& grammar);

// The grammar with the trivia after a token moved out of any `bind` or scope that the token ends. It may have
// more rules.
ir::Grammar with_placed_trivia(ir::Grammar grammar);
// Reports where that cannot be done.
void check_trivia_places(const ir::Grammar& grammar, Problems& problems);
// Whether the expression is just its first part, followed by trivia that has been moved out of that part.
bool only_adds_trivia(const ir::Expr& expr);

// The grammar with a repair site at each place where recovery may patch the input.
ir::Grammar with_repair_sites(const ir::Grammar& grammar);

// The grammar with its brackets, quotes and blocks marked.
ir::Grammar with_enclosures(const ir::Grammar& grammar);

// An alternative of an exclusion, in which a regex at the end may match in any way that it can.
ir::Expr as_exclusion(const ir::Expr& expr);

// Replaces each `precedence` with folds, in rules that it adds.
void expand_precedence(ir::Grammar& grammar);

// Numbers the groups of left-recursive rules. With `make_loops`, it turns such a rule into a loop (a fold)
// wherever that matches the same.
void resolve_left_recursion(ir::Grammar& grammar, bool make_loops);

// Applies both of the steps above, after which the grammar can be lowered.
inline ir::Grammar normalized(ir::Grammar grammar, bool make_loops) {
    expand_precedence(grammar);
    resolve_left_recursion(grammar, make_loops);
    return grammar;
}

} // namespace pegvm::compiler
