#pragma once

#include "compiler/ir/grammar.hpp"

#include <set>

namespace pegvm::compiler {

// Tells which expressions have a node whose AST expression has a `throw`. Lookaheads, exceptions and trivia
// are no part of the AST, and do not count.
class ThrowAnalysis {
public:
    explicit ThrowAnalysis(const ir::Grammar& grammar);

    bool operator()(const ir::Expr& expr) const;

private:
    // Empty for a grammar that has no `throw`.
    std::vector<bool> rules_;
    std::set<const NodeType*> types_;
};

} // namespace pegvm::compiler
