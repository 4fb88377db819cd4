// An alternative that begins with its own rule goes on from a match of another alternative. If all of those
// come before it, the one that gave that match wins again, and the rule never grows.
#include "compiler/analysis/calls.hpp"
#include "tools/workbench/check/check.hpp"
#include "tools/workbench/check/hiding.hpp"

#include <algorithm>

namespace pegvm::workbench {
namespace {

using ir::Expr;
using ir::Kind;

class GrowthChecker {
public:
    GrowthChecker(const LoadedGrammar& loaded, compiler::Problems& problems)
        : loaded_(loaded), grammar_(loaded.grammar), problems_(problems), nullable_(grammar_),
          groups_(compiler::left_recursive_groups(grammar_, nullable_)) {}

    void run() {
        for (ir::RuleId rule = 0; rule < groups_.size(); ++rule)
            if (const Expr head = groups_[rule] ? head_of(grammar_.rules[rule].body) : nullptr;
                head && is_written_choice(head))
                check_choice(rule, head->parts);
    }

private:
    // The first step, or null. Under trivia, a rule that is called inside a token has a seed of its own.
    Expr head_of(const Expr& expr) const {
        const Steps steps = steps_of(expr);
        if (steps.empty())
            return nullptr;
        return steps[0]->kind == Kind::node && !grammar_.has_token_trivia() ? head_of(steps[0]->parts[0])
                                                                            : steps[0];
    }

    // Whether every match of the expression begins with one of the rule.
    bool begins_with(const Expr& expr, ir::RuleId rule, int& calls_left) const {
        const Expr head = head_of(expr);
        if (head && head->kind == Kind::choice)
            return !head->parts.empty() && std::ranges::all_of(head->parts, [&](const Expr& part) {
                return begins_with(part, rule, calls_left);
            });
        return head && head->kind == Kind::call &&
               (head->rule == rule || (groups_[head->rule] == groups_[rule] && calls_left-- > 0 &&
                                       begins_with(grammar_.rules[head->rule].body, rule, calls_left)));
    }

    bool may_use_seed(const Expr& expr, ir::RuleId rule) const {
        std::vector<ir::RuleId> callees;
        nullable_.add_left_calls(expr, callees);
        return std::ranges::any_of(callees,
                                   [&](ir::RuleId callee) { return groups_[callee] == groups_[rule]; });
    }

    void check_choice(ir::RuleId rule, const std::vector<Expr>& alternatives) {
        constexpr int most_calls = 32;
        Expr first_base;
        std::vector<Expr> late;
        for (const Expr& alternative : alternatives) {
            if (int calls_left = most_calls; begins_with(alternative, rule, calls_left)) {
                late.push_back(alternative);
            } else if (may_use_seed(alternative, rule)) {
                return;
            } else {
                first_base = first_base ? first_base : alternative;
                late.clear();
            }
        }
        for (const Expr& alternative : late)
            if (const Location location = location_of(alternative);
                first_base && !is_built_in(loaded_, location) && !has_warning_at(problems_, location))
                problems_.warn(location, name_of(grammar_, alternative, "this alternative") +
                                             " can never win, because it begins with " +
                                             vm::quote(grammar_.rules[rule].name) +
                                             ", and the alternative which matched that comes first and wins "
                                             "again; move it before " +
                                             name_of(grammar_, first_base, "the alternative") + " at " +
                                             loaded_.sources.describe(location_of(first_base)));
    }

    const LoadedGrammar& loaded_;
    const ir::Grammar& grammar_;
    compiler::Problems& problems_;
    compiler::Nullability nullable_;
    std::vector<std::optional<ir::RuleId>> groups_;
};

} // namespace

void check_left_recursion(const LoadedGrammar& loaded, compiler::Problems& problems) {
    GrowthChecker(loaded, problems).run();
}

} // namespace pegvm::workbench
