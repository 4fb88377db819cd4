#include "compiler/analysis/throws.hpp"

#include "compiler/analysis/calls.hpp"
#include "compiler/expression/actions.hpp"

namespace pegvm::compiler {

ThrowAnalysis::ThrowAnalysis(const ir::Grammar& grammar) {
    for (const ir::Rule& rule : grammar.rules)
        ir::walk(rule.body, [&](const ir::Expr& expr) {
            if (expr->kind == ir::Kind::node && expr->type->ast && usage_of(*expr->type).throws)
                types_.insert(expr->type.get());
        });
    if (types_.empty())
        return;
    rules_.resize(grammar.rules.size());
    solve_rules(grammar, rules_, [&](ir::RuleId rule) { return (*this)(grammar.rules[rule].body); });
}

bool ThrowAnalysis::operator()(const ir::Expr& expr) const {
    using enum ir::Kind;
    if (rules_.empty() || expr->kind == ahead || expr->kind == not_ahead || expr->kind == trivia)
        return false;
    if (expr->kind == call)
        return rules_[expr->rule];
    if (expr->kind == except)
        return (*this)(expr->parts[0]);
    return types_.contains(expr->type.get()) || std::ranges::any_of(expr->parts, std::cref(*this));
}

} // namespace pegvm::compiler
