#include "compiler/analysis/silent_failures.hpp"

#include "compiler/analysis/calls.hpp"

#include <algorithm>

namespace pegvm::compiler {

SilentFailures::SilentFailures(const ir::Grammar& grammar) : of_rule_(grammar.rules.size(), true) {
    solve_rules(grammar, of_rule_, [&](ir::RuleId rule) { return (*this)(grammar.rules[rule].body); });
}

bool SilentFailures::operator()(const ir::Expr& expr) const {
    using enum ir::Kind;
    switch (expr->kind) {
    case literal:
    case code_points:
    case regex:
    case token:
    case not_ahead:
    case except:
    case repair_site: return true;
    case state:
        return expr->access && expr->access->action != vm::Access::Action::push &&
               expr->access->action != vm::Access::Action::clear;
    case expect:
    case describe: return expr->weight == vm::Expectation::Weight::report;
    case call: return of_rule_[expr->rule];
    case choice: return std::ranges::all_of(expr->parts, std::cref(*this));
    case trivia: return false;
    case repeat: return (expr->min > 0 || expr->access) && std::ranges::any_of(expr->parts, std::cref(*this));
    default: return std::ranges::any_of(expr->parts, std::cref(*this));
    }
}

} // namespace pegvm::compiler
