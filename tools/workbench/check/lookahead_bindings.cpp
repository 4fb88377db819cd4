// Uses of a name after a lookahead that binds it, and so has undone the binding. A lookahead may well call a
// rule that binds for other callers, so this warns only if the binding serves nothing else or there is no
// other.
#include "compiler/analysis/calls.hpp"
#include "tools/workbench/check/check.hpp"

namespace pegvm::workbench {
namespace {

using compiler::Variables;
using ir::Expr;
using ir::Kind;

bool is_lookahead(const Expr& expr) {
    return expr->kind == Kind::ahead || expr->kind == Kind::not_ahead;
}

bool gives_text(const vm::Access& access) {
    return access.action == vm::Access::Action::bind || access.action == vm::Access::Action::push;
}

// What an expression does with the variables, in itself or in the rules that it calls.
struct VariableUses {
    Variables read;
    Variables bound;
    // Bound outside lookaheads.
    Variables kept;
    // Of those, the ones that no rule's end has undone, and the ones that are bound in no rule that it names.
    Variables left;
    Variables in_place;

    friend bool operator==(const VariableUses&, const VariableUses&) = default;
};

class LookaheadBindings {
public:
    LookaheadBindings(const ir::Grammar& grammar, compiler::Problems& problems)
        : grammar_(grammar), problems_(problems), uses_(grammar.rules.size()),
          undone_by_(grammar.rules.size()) {}

    void run() {
        compiler::solve_rules(grammar_, uses_,
                              [&](ir::RuleId rule) { return uses_of(grammar_.rules[rule].body); });
        const compiler::Graph calls = compiler::call_graph(grammar_), callers = compiler::reversed(calls);
        for (const Expr& root : roots_of(grammar_))
            kept_ |= uses_of(root).kept;
        for (ir::RuleId rule = 0; rule < calls.size(); ++rule)
            if (callers[rule].empty())
                kept_ |= uses_[rule].kept;
        for (const ir::RuleId rule : compiler::traverse_all(calls).postorder) {
            current_ = rule;
            const Variables undone = visit(grammar_.rules[rule].body, {}, false);
            if (!grammar_.rules[rule].is_scope)
                undone_by_[rule] = undone;
        }
    }

private:
    VariableUses uses_of(const Expr& expr) const {
        VariableUses all;
        if (expr->kind == Kind::call) {
            const ir::Rule& rule = grammar_.rules[expr->rule];
            all = uses_[expr->rule];
            // A front end may move a part of a rule into a hidden one.
            if (!rule.hidden)
                all.in_place.reset();
            if (!rule.hidden && rule.is_scope)
                all.left.reset();
        } else if (const std::optional<vm::Access>& access = expr->access; access && gives_text(*access)) {
            all.bound = all.kept = all.left = all.in_place = Variables().set(access->variable);
        } else if (access && access->reads()) {
            all.read.set(access->variable);
        }
        for (const Expr& part : expr->parts) {
            const VariableUses each = uses_of(part);
            all = {all.read | each.read, all.bound | each.bound, all.kept | each.kept, all.left | each.left,
                   all.in_place | each.in_place};
        }
        return is_lookahead(expr) ? VariableUses{all.read, all.bound} : all;
    }

    // Takes the variables whose binding a lookahead has undone, and gives those after the expression.
    Variables visit(const Expr& expr, Variables undone, bool is_looking) {
        if (is_lookahead(expr)) {
            visit(expr->parts[0], undone, true);
            const VariableUses inside = uses_of(expr->parts[0]);
            if (expr->kind == Kind::ahead)
                undone |= inside.in_place & ~inside.read;
            return is_looking ? undone : undone | (inside.left & ~kept_ & ~uses_[current_].kept);
        }
        if (expr->kind == Kind::choice) {
            Variables after;
            for (const Expr& part : expr->parts)
                after |= visit(part, undone, is_looking);
            return after;
        }
        if (expr->kind == Kind::call || expr->access) {
            const VariableUses own = uses_of(expr);
            const Variables missed = undone & own.read & ~own.bound;
            warn(expr->location, missed);
            undone &= ~missed & ~own.kept;
        }
        for (const Expr& part : expr->parts)
            undone = visit(part, undone, is_looking);
        return expr->kind == Kind::call ? undone | undone_by_[expr->rule] : undone;
    }

    void warn(Location location, const Variables& missed) {
        for (std::size_t variable = 0; variable < grammar_.variables.size(); ++variable)
            if (missed[variable] && !has_warning_at(problems_, location))
                problems_.warn(location, vm::quote(grammar_.variables[variable]) +
                                             " is read here, but the lookahead before this has undone what "
                                             "it bound; bind it outside the lookahead, or read it inside");
    }

    const ir::Grammar& grammar_;
    compiler::Problems& problems_;
    std::vector<VariableUses> uses_;
    std::vector<Variables> undone_by_;
    // The variables that some parse binds outside lookaheads.
    Variables kept_;
    ir::RuleId current_ = 0;
};

} // namespace

void check_lookahead_bindings(const ir::Grammar& grammar, compiler::Problems& problems) {
    if (!grammar.variables.empty())
        LookaheadBindings(grammar, problems).run();
}

} // namespace pegvm::workbench
