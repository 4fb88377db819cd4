#include "compiler/analysis/presence.hpp"

#include "compiler/analysis/calls.hpp"

namespace pegvm::compiler {

using ir::Kind;

PresenceAnalysis::PresenceAnalysis(const ir::Grammar& grammar) : rules_(grammar.rules.size()) {
    solve_rules(grammar, rules_, [&](ir::RuleId rule) { return (*this)(grammar.rules[rule].body); });
    for (const ir::Rule& rule : grammar.rules)
        ir::walk(rule.body, [&](const ir::Expr& expr) {
            folds_may_be_absent_ = folds_may_be_absent_ || (expr->kind == Kind::fold && (*this)(expr).absent);
        });
}

Presence PresenceAnalysis::operator()(const ir::Expr& expr) const {
    switch (expr->kind) {
    case Kind::node: return {.node = true};
    case Kind::absent: return {.absent = true};
    case Kind::previous: return {true, folds_may_be_absent_};
    case Kind::call: return rules_[expr->rule];
    case Kind::precedence: return {true, (*this)(expr->parts[0]).absent};
    case Kind::except: return (*this)(expr->parts[0]);
    case Kind::ahead:
    case Kind::not_ahead:
    case Kind::separator:
    case Kind::trivia: return {};
    default: {
        Presence all;
        for (const ir::Expr& part : expr->parts) {
            const Presence each = (*this)(part);
            all = {all.node || each.node, all.absent || each.absent};
        }
        return all;
    }
    }
}

} // namespace pegvm::compiler
