#pragma once

#include "compiler/analysis/presence.hpp"
#include "tools/workbench/types/row.hpp"

#include <map>

namespace pegvm::workbench {

// The rows of a grammar as written. An optional slot counts as filled, since the tree tells where it is not.
class Rows {
public:
    explicit Rows(const compiler::ir::Grammar& grammar);

    Row operator()(const compiler::ir::Expr& expr) const;
    // The siblings that can follow a choice or a repeat.
    Row after(const compiler::ir::Expr& expr) const;
    bool makes_nodes(const compiler::ir::Expr& expr) const { return presence_(expr).node; }
    bool is_optional(const compiler::ir::Expr& expr) const { return presence_(expr).optional(); }
    // The expression without what is wrapped around its nodes: descriptions, lookahead, trivia, "opt".
    compiler::ir::Expr core(compiler::ir::Expr expr) const;

private:
    Row of_parent(const compiler::ir::ExprNode& node) const;
    // Tells whether more can now follow some rule.
    bool spread(const compiler::ir::Expr& expr, const Row& following);

    compiler::PresenceAnalysis presence_;
    std::vector<Row> rules_;
    std::vector<Row> after_rules_;
    std::map<const compiler::ir::ExprNode*, Row> after_;
};

// One for each of its texts, if the grammar lists them.
Looks looks_of_token(const compiler::ir::ExprNode& token);

} // namespace pegvm::workbench
