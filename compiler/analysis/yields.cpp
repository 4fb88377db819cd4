#include "compiler/analysis/yields.hpp"

#include "compiler/analysis/slots.hpp"

namespace pegvm::compiler {
namespace {

using Extent = Yield::Extent;

Extent extent_in_turn(Extent first, Extent second) {
    if (first == Extent::unknown || second == Extent::unknown)
        return Extent::unknown;
    if (first == Extent::nothing || second == Extent::nothing)
        return first == Extent::nothing ? second : first;
    return second == Extent::step ? first : Extent::other;
}

Extent extent_of_either(Extent first, Extent second) {
    const auto [less, more] = std::minmax(first, second);
    return less == Extent::unknown || less == more || (less == Extent::nothing && more == Extent::step)
               ? more
               : Extent::other;
}

Yield joined(const Yield& first, const Yield& second, Extent (*join)(Extent, Extent)) {
    return {join(first.extent, second.extent), first.has_nodes || second.has_nodes,
            first.has_empty_nodes || second.has_empty_nodes};
}

} // namespace

YieldAnalysis::YieldAnalysis(const ir::Grammar& grammar, bool hides_separators)
    : grammar_(grammar), hides_separators_(hides_separators), rules_(grammar.rules.size()) {
    if (!grammar.shape.is_whole()) {
        nullable_.emplace(grammar);
        find_root_types();
    }
    solve_rules(grammar, rules_, [&](ir::RuleId rule) {
        return joined(rules_[rule], compute(grammar.rules[rule].body, false), extent_of_either);
    });
}

void YieldAnalysis::find_root_types() {
    using ir::Kind;
    std::vector<bool> seen(grammar_.rules.size());
    for (std::vector<const ir::ExprNode*> pending{grammar_.entry.get()}; !pending.empty();) {
        const ir::ExprNode& expr = *pending.back();
        pending.pop_back();
        if (expr.kind == Kind::node) {
            if (expr.parts[0]->kind != Kind::repair_site)
                root_types_.insert(expr.type.get());
        } else if (expr.kind == Kind::call) {
            if (!seen[expr.rule])
                pending.push_back(grammar_.rules[expr.rule].body.get());
            seen[expr.rule] = true;
        } else if (expr.kind != Kind::trivia && expr.kind != Kind::ahead && expr.kind != Kind::not_ahead) {
            for (const ir::Expr& part : expr.parts)
                pending.push_back(part.get());
        }
    }
}

bool YieldAnalysis::keeps(const ir::Expr& node) const {
    const auto [entry, added] = kept_.try_emplace(node->type.get());
    if (added)
        entry->second = node->parts[0]->kind == ir::Kind::repair_site || grammar_.shape.keeps(*node->type);
    return entry->second;
}

// An Error node of recovery that takes no slot is written as a separator, and must not be hidden.
bool YieldAnalysis::hides(const ir::Expr& separator) const {
    const ir::Expr& body = separator->parts[0];
    return hides_separators_ &&
           (body->kind != ir::Kind::node || body->parts[0]->kind != ir::Kind::repair_site);
}

Yield YieldAnalysis::operator()(const ir::Expr& expr) const {
    if (const auto known = cache_.find(expr.get()); known != cache_.end())
        return known->second;
    const Yield yield = compute(expr, true);
    return cache_[expr.get()] = yield;
}

Yield YieldAnalysis::compute(const ir::Expr& expr, bool cached) const {
    using ir::Kind;
    const auto of = [&](const ir::Expr& part) { return cached ? (*this)(part) : compute(part, false); };
    switch (expr->kind) {
    case Kind::absent:
    case Kind::ahead:
    case Kind::not_ahead: return {Extent::nothing};
    case Kind::state: return {expr->access && expr->access->may_consume() ? Extent::other : Extent::nothing};
    case Kind::previous: return {Extent::step};
    case Kind::call: return rules_[expr->rule];
    case Kind::separator: return hides(expr) ? Yield{Extent::other} : of(expr->parts[0]);
    case Kind::expect:
    case Kind::describe:
    case Kind::bind:
    case Kind::except: return of(expr->parts[0]);
    case Kind::fold: {
        const Yield body = of(expr->parts[0]);
        return {body.extent == Extent::step ? Extent::other : body.extent, body.has_nodes,
                body.has_empty_nodes};
    }
    case Kind::node: {
        Yield yield = expr->type->terminal ? Yield{Extent::other} : of(expr->parts[0]);
        yield.has_nodes = yield.has_nodes || may_be_root(expr);
        if (!keeps(expr))
            return yield;
        const bool may_be_empty =
            nullable_ && (expr->parts[0]->kind == Kind::repair_site || (*nullable_)(expr));
        return {begins_with_previous(expr) ? Extent::step : Extent::one, true,
                yield.has_empty_nodes || may_be_empty};
    }
    case Kind::sequence:
    case Kind::choice:
    case Kind::repeat: {
        const bool is_choice = expr->kind == Kind::choice;
        Yield all{is_choice ? Extent::unknown : Extent::nothing};
        for (const ir::Expr& part : expr->parts)
            all = joined(all, of(part), is_choice ? extent_of_either : extent_in_turn);
        // A loop may have any number of rounds.
        if (expr->kind == Kind::repeat)
            all.extent = extent_of_either(Extent::nothing, all.extent);
        return all;
    }
    default: return {Extent::other};
    }
}

bool YieldAnalysis::are_folds_tight() const {
    bool tight = true;
    for (const ir::Rule& rule : grammar_.rules)
        ir::walk(rule.body, [&](const ir::Expr& expr) {
            const Yield yield = expr->kind == ir::Kind::fold ? (*this)(expr) : Yield();
            tight = tight && (!yield.has_nodes || yield.extent == Extent::one);
        });
    return tight;
}

} // namespace pegvm::compiler
