#include "compiler/analysis/empty_nodes.hpp"

#include "compiler/expression/actions.hpp"

#include <algorithm>

namespace pegvm::compiler {

using ir::Kind;

EmptyNodeAnalysis::EmptyNodeAnalysis(const ir::Grammar& grammar)
    : nullable_(grammar), rules_(grammar.rules.size()) {
    solve_rules(grammar, rules_,
                [&](ir::RuleId rule) { return rules_[rule] || may_lead(grammar.rules[rule].body); });
}

bool EmptyNodeAnalysis::is_one(const ir::Expr& expr) const {
    if (expr->kind != Kind::node || !nullable_(expr))
        return false;
    const Usage usage = usage_of(*expr->type);
    return usage.start || usage.end;
}

bool EmptyNodeAnalysis::may_lead(const ir::Expr& expr) const {
    const std::vector<ir::Expr>& parts = expr->parts;
    switch (expr->kind) {
    case Kind::node: return is_one(expr) || (!expr->type->terminal && may_lead(parts[0]));
    case Kind::call: return rules_[expr->rule];
    case Kind::choice:
        return std::ranges::any_of(parts, [&](const ir::Expr& part) { return may_lead(part); });
    case Kind::repeat:
    case Kind::except: return may_lead(parts[0]);
    case Kind::ahead:
    case Kind::not_ahead:
    case Kind::trivia: return false;
    default:
        for (const ir::Expr& part : parts) {
            if (may_lead(part))
                return true;
            if (!nullable_(part))
                break;
        }
        return false;
    }
}

} // namespace pegvm::compiler
