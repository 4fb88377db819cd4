// Uses of a name that is never bound where they are, since each rule that binds it has returned by then.
#include "compiler/analysis/calls.hpp"
#include "tools/workbench/check/check.hpp"

namespace pegvm::workbench {
namespace {

using compiler::Variables;

Variables bound_in(const ir::Expr& expr) {
    Variables bound;
    ir::walk(expr, [&](const ir::Expr& part) {
        if (part->access && part->access->writes())
            bound.set(part->access->variable);
    });
    return bound;
}

// For each rule, the variables that may be bound while it runs.
std::vector<Variables> visible_variables(const ir::Grammar& grammar) {
    Variables everywhere;
    for (const ir::Expr& root : roots_of(grammar))
        everywhere |= bound_in(root);
    for (const ir::Rule& rule : grammar.rules)
        if (!rule.is_scope)
            everywhere |= bound_in(rule.body);
    std::vector<Variables> visible;
    for (const ir::Rule& rule : grammar.rules)
        visible.push_back(everywhere | bound_in(rule.body));
    // Trivia is matched inside any rule.
    for (const ir::Expr& trivia : {grammar.leading_trivia, grammar.trailing_trivia})
        if (trivia)
            ir::walk(trivia, [&](const ir::Expr& part) {
                if (part->kind == ir::Kind::call)
                    visible[part->rule].set();
            });
    const compiler::Graph calls = compiler::call_graph(grammar), callers = compiler::reversed(calls);
    compiler::solve(compiler::traverse_all(callers).postorder, calls, [&](ir::RuleId rule) {
        const Variables before = visible[rule];
        for (const ir::RuleId caller : callers[rule])
            visible[rule] |= visible[caller];
        return visible[rule] != before;
    });
    return visible;
}

} // namespace

void check_bindings(const ir::Grammar& grammar, compiler::Problems& problems) {
    if (grammar.variables.empty())
        return;
    const std::vector<Variables> visible = visible_variables(grammar);
    std::vector<const ir::Rule*> binders(grammar.variables.size());
    for (const ir::Rule& rule : grammar.rules)
        ir::walk(rule.body, [&](const ir::Expr& expr) {
            if (expr->access && expr->access->writes())
                binders[expr->access->variable] = &rule;
        });
    for (ir::RuleId rule = 0; rule < grammar.rules.size(); ++rule)
        ir::walk(grammar.rules[rule].body, [&](const ir::Expr& expr) {
            if (!expr->access || visible[rule][expr->access->variable] ||
                has_warning_at(problems, expr->location))
                return;
            if (const ir::Rule* binder = binders[expr->access->variable])
                problems.warn(expr->location, vm::quote(grammar.variables[expr->access->variable]) +
                                                  " is never bound here, since its binding ends when " +
                                                  vm::quote(binder->name) +
                                                  " returns; bind it in this rule or in a caller");
        });
}

} // namespace pegvm::workbench
