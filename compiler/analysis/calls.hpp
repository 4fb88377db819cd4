#pragma once

#include "compiler/ir/grammar.hpp"
#include "compiler/support/graph.hpp"

namespace pegvm::compiler {

// For each rule, the rules that it calls.
Graph call_graph(const ir::Grammar& grammar);

// Sets each rule's value to `compute(rule)`, which reads the values of its callees, until none changes.
template <class T, class Compute>
void solve_rules(const ir::Grammar& grammar, std::vector<T>& values, const Compute& compute) {
    const Graph calls = call_graph(grammar);
    solve(traverse_all(calls).postorder, reversed(calls), [&](ir::RuleId rule) {
        const T value = compute(rule);
        if (values[rule] == value)
            return false;
        values[rule] = value;
        return true;
    });
}

// Tells which expressions may match without consuming input. When in doubt, it answers yes.
class Nullability {
public:
    explicit Nullability(const ir::Grammar& grammar);

    bool operator()(const ir::Expr& expr) const;
    // Adds the rules that `expr` may call before it has consumed anything, and tells whether it is nullable.
    bool add_left_calls(const ir::Expr& expr, std::vector<ir::RuleId>& calls) const;

private:
    std::vector<bool> rules_;
};

// The variables that an expression, or a rule that it reaches, looks at.
class VariablesRead {
public:
    explicit VariablesRead(const ir::Grammar& grammar);

    Variables operator()(const ir::Expr& expr) const;

private:
    // Empty for a grammar without state.
    std::vector<Variables> rules_;
};

// For each left-recursive rule, one rule that represents all the rules on its cycles. A rule is
// left-recursive if it can reach itself without consuming input.
std::vector<std::optional<ir::RuleId>> left_recursive_groups(const ir::Grammar& grammar,
                                                             const Nullability& nullable);

// The shortest cycle from a left-recursive rule back to it, beginning with the rule.
std::vector<ir::RuleId> left_recursive_cycle(const ir::Grammar& grammar, const Nullability& nullable,
                                             ir::RuleId rule);

} // namespace pegvm::compiler
