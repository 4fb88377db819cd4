#include "tools/workbench/check/hiding.hpp"

#include <algorithm>

namespace pegvm::workbench {
namespace {

using ir::Expr;
using ir::Kind;

void add_steps(const Expr& described, Steps& steps) {
    const Expr& expr = undescribed(described);
    if (expr->kind == Kind::sequence || expr->kind == Kind::absent || expr->kind == Kind::separator ||
        (expr->kind == Kind::node && !expr->type->terminal))
        for (const Expr& part : expr->parts)
            add_steps(part, steps);
    else
        steps.push_back(expr);
}

} // namespace

Steps steps_of(const Expr& expr) {
    Steps steps;
    add_steps(expr, steps);
    return steps;
}

bool is_same(const Expr& left, const Expr& right) {
    return left->kind == right->kind && left->text == right->text && left->rule == right->rule &&
           left->min == right->min && left->max == right->max && left->code_points == right->code_points &&
           left->access == right->access && left->levels.empty() && right->levels.empty() &&
           (left->kind != Kind::node || left->type->terminal == right->type->terminal) &&
           std::ranges::equal(left->parts, right->parts, is_same);
}

std::string name_of(const ir::Grammar& grammar, const Expr& described, std::string otherwise) {
    const Expr& expr = undescribed(described);
    switch (expr->kind) {
    case Kind::node: return name_of(grammar, expr->parts[0], std::move(otherwise));
    case Kind::literal: return vm::quote(expr->text);
    case Kind::regex: return expr->text;
    case Kind::call: return grammar.rules[expr->rule].name;
    default: return otherwise;
    }
}

Hiding::Alternative Hiding::alternative_of(const Steps& steps) {
    std::vector<Steps> forms{steps};
    while (forms.size() <= most_unfoldings && !forms.back().empty() && forms.back()[0]->kind == Kind::call) {
        // Of a left-recursive cycle, only rules that are written in place are sure to run their bodies
        // here.
        const ir::Rule& rule = rules_[forms.back()[0]->rule];
        if (starts_.is_left_recursive(forms.back()[0]->rule) &&
            rule.location.offset != forms.back()[0]->location.offset)
            break;
        Steps unfolded;
        add_steps(rule.body, unfolded);
        unfolded.insert(unfolded.end(), forms.back().begin() + 1, forms.back().end());
        forms.push_back(std::move(unfolded));
    }
    return {starts_.of_sequence(steps), std::move(forms)};
}

bool Hiding::hides(const Alternative& earlier, const Alternative& later, int runs_left) {
    if (!later.starts.needed.empty() && std::ranges::all_of(later.starts.needed, [&](const Start& start) {
            return earlier.starts.covers(start);
        }))
        return true;
    for (const Steps& first : earlier.forms) {
        for (const Steps& second : later.forms) {
            const auto [own, other] =
                std::mismatch(first.begin(), first.end(), second.begin(), second.end(), is_same);
            if (own != first.begin())
                return runs_left > 0 && hides(alternative_of({own, first.end()}),
                                              alternative_of({other, second.end()}), runs_left - 1);
        }
    }
    return false;
}

} // namespace pegvm::workbench
