#include "compiler/analysis/calls.hpp"

#include "compiler/regex/regex.hpp"

#include <map>

namespace pegvm::compiler {

using ir::Kind;

Graph call_graph(const ir::Grammar& grammar) {
    Graph graph(grammar.rules.size());
    for (ir::RuleId rule = 0; rule < graph.size(); ++rule)
        ir::walk(grammar.rules[rule].body, [&](const ir::Expr& expr) {
            if (expr->kind == Kind::call)
                graph[rule].push_back(expr->rule);
        });
    return graph;
}

Nullability::Nullability(const ir::Grammar& grammar) : rules_(grammar.rules.size()) {
    solve_rules(grammar, rules_,
                [&](ir::RuleId rule) { return rules_[rule] || (*this)(grammar.rules[rule].body); });
}

bool Nullability::operator()(const ir::Expr& expr) const {
    std::vector<ir::RuleId> ignored;
    return add_left_calls(expr, ignored);
}

bool Nullability::add_left_calls(const ir::Expr& expr, std::vector<ir::RuleId>& calls) const {
    const std::vector<ir::Expr>& parts = expr->parts;
    switch (expr->kind) {
    case Kind::literal: return expr->text.empty();
    case Kind::token:
    case Kind::code_points: return false;
    case Kind::repair_site: return expr->min == 0;
    case Kind::regex: return may_match_empty(*expr->regex);
    case Kind::call: calls.push_back(expr->rule); return rules_[expr->rule];
    case Kind::choice: {
        bool nullable = false;
        for (const ir::Expr& part : parts)
            nullable = add_left_calls(part, calls) || nullable;
        return nullable;
    }
    case Kind::repeat: {
        const bool nullable = add_left_calls(parts[0], calls);
        if (nullable && parts.size() > 1)
            add_left_calls(parts[1], calls);
        return nullable || expr->min == 0;
    }
    case Kind::ahead:
    case Kind::not_ahead: add_left_calls(parts[0], calls); return true;
    case Kind::except: add_left_calls(parts[1], calls); return add_left_calls(parts[0], calls);
    case Kind::precedence: {
        const bool nullable = add_left_calls(parts[0], calls);
        for (std::size_t level = 0; level < expr->levels.size(); ++level)
            if (nullable || expr->levels[level].fixity == ir::Fixity::prefix)
                add_left_calls(parts[level + 1], calls);
        return nullable;
    }
    default:
        for (const ir::Expr& part : parts)
            if (!add_left_calls(part, calls))
                return false;
        return true;
    }
}

VariablesRead::VariablesRead(const ir::Grammar& grammar) {
    if (grammar.variables.empty())
        return;
    rules_.resize(grammar.rules.size());
    solve_rules(grammar, rules_, [&](ir::RuleId rule) { return (*this)(grammar.rules[rule].body); });
}

Variables VariablesRead::operator()(const ir::Expr& expr) const {
    Variables read;
    if (!rules_.empty())
        ir::walk(expr, [&](const ir::Expr& part) {
            if (part->kind == Kind::call)
                read |= rules_[part->rule];
            else if (part->access && part->access->reads())
                read.set(part->access->variable);
        });
    return read;
}

std::vector<std::optional<ir::RuleId>> left_recursive_groups(const ir::Grammar& grammar,
                                                             const Nullability& nullable) {
    Graph left_calls(grammar.rules.size());
    for (ir::RuleId rule = 0; rule < left_calls.size(); ++rule)
        nullable.add_left_calls(grammar.rules[rule].body, left_calls[rule]);
    const std::vector<std::uint32_t> component = components(left_calls);
    std::vector<std::optional<ir::RuleId>> groups(left_calls.size());
    for (ir::RuleId rule = 0; rule < left_calls.size(); ++rule)
        for (const ir::RuleId callee : left_calls[rule])
            if (component[callee] == component[rule])
                groups[rule] = component[rule];
    return groups;
}

std::vector<ir::RuleId> left_recursive_cycle(const ir::Grammar& grammar, const Nullability& nullable,
                                             ir::RuleId rule) {
    std::map<ir::RuleId, ir::RuleId> caller_of;
    std::vector<ir::RuleId> reached{rule};
    for (std::size_t next = 0; next < reached.size() && !caller_of.contains(rule); ++next) {
        std::vector<ir::RuleId> callees;
        nullable.add_left_calls(grammar.rules[reached[next]].body, callees);
        for (const ir::RuleId callee : callees)
            if (caller_of.try_emplace(callee, reached[next]).second)
                reached.push_back(callee);
    }
    std::vector<ir::RuleId> cycle{caller_of.at(rule)};
    while (cycle.back() != rule)
        cycle.push_back(caller_of.at(cycle.back()));
    return {cycle.rbegin(), cycle.rend()};
}

} // namespace pegvm::compiler
