// A rule such as `A = A x / y` matches as `y x*` does, and a fold builds the same left-leaning tree. This is
// exact when the cycle is only ever entered at A, and each alternative either begins with A or cannot reach
// it.
#include "compiler/analysis/calls.hpp"
#include "compiler/normalize/normalize.hpp"

#include <algorithm>
#include <map>

namespace pegvm::compiler {
namespace {

using ir::Expr;
using ir::Kind;
using Groups = std::vector<std::optional<ir::RuleId>>;

// Keeps the unfolding of the cycle's other rules shallow and small.
constexpr int most_rules_unfolded = 64;
constexpr int deepest_unfolding = 400;

class LoopMaker {
public:
    LoopMaker(const ir::Grammar& grammar, const Nullability& nullable, const Groups& groups, ir::RuleId head)
        : grammar_(grammar), nullable_(nullable), groups_(groups), head_(head) {}

    // The head's body as a fold, or null.
    Expr rewrite(const Expr& body) {
        if (body->kind == Kind::expect || body->kind == Kind::describe) {
            Expr inner = rewrite(body->parts[0]);
            return inner ? ir::with_parts(body, {inner}) : nullptr;
        }
        const std::optional<Runs> runs = split(body, 0);
        if (!runs || runs->size() > most_rules_unfolded)
            return nullptr;
        // Growing a seed tries the alternatives in order, so only those before the seed's own can extend it.
        std::vector<Expr> extensions, seeds;
        for (const Run& run : *runs) {
            if (run.recursive)
                extensions.push_back(run.expr);
            else
                seeds.push_back(
                    ir::make(Kind::sequence,
                             {run.expr, ir::repeat(ir::make(Kind::choice, extensions), 0, unbounded)}));
        }
        return ir::make(Kind::fold, {ir::make(Kind::choice, std::move(seeds))}, body->location);
    }

private:
    // Neighbouring alternatives that all begin with the head, or all cannot reach it.
    struct Run {
        Expr expr;
        bool recursive;
    };
    using Runs = std::vector<Run>;

    bool reaches_group(const Expr& expr) const {
        std::vector<ir::RuleId> calls;
        nullable_.add_left_calls(expr, calls);
        return std::ranges::any_of(calls, [&](ir::RuleId rule) { return groups_[rule] == groups_[head_]; });
    }

    std::optional<Runs> split(const Expr& expr, int depth) {
        if (!reaches_group(expr))
            return Runs{{expr, false}};
        if (depth > deepest_unfolding)
            return std::nullopt;
        switch (expr->kind) {
        case Kind::call:
            if (expr->rule == head_)
                return Runs{{ir::make(Kind::previous), true}};
            if (++unfolded_ > most_rules_unfolded || grammar_.rules[expr->rule].is_scope)
                return std::nullopt;
            return split(grammar_.rules[expr->rule].body, depth + 1);
        case Kind::choice: return split_choice(expr, depth);
        case Kind::sequence: return split_sequence(expr, depth);
        case Kind::node: {
            std::optional<Runs> runs = expr->type->terminal ? std::nullopt : split(expr->parts[0], depth + 1);
            if (runs)
                for (Run& run : *runs)
                    run.expr = ir::with_parts(expr, {run.expr});
            return runs;
        }
        default: return std::nullopt;
        }
    }

    std::optional<Runs> split_choice(const Expr& choice, int depth) {
        Runs all;
        for (const Expr& part : choice->parts) {
            const std::optional<Runs> runs = split(part, depth + 1);
            if (!runs)
                return std::nullopt;
            all.insert(all.end(), runs->begin(), runs->end());
        }
        Runs merged;
        for (auto run = all.begin(); run != all.end();) {
            const bool recursive = run->recursive;
            std::vector<Expr> alternatives;
            for (; run != all.end() && run->recursive == recursive; ++run)
                alternatives.push_back(run->expr);
            merged.push_back({ir::make(Kind::choice, std::move(alternatives), choice->location), recursive});
        }
        return merged;
    }

    std::optional<Runs> split_sequence(const Expr& sequence, int depth) {
        std::vector<Expr> parts = sequence->parts;
        const Expr rest = ir::make(Kind::sequence, {parts.begin() + 1, parts.end()});
        if (nullable_(parts[0]) && reaches_group(rest))
            return std::nullopt;
        std::optional<Runs> runs = split(parts[0], depth + 1);
        // (a / b) c is not a c / b c.
        if (!runs || (runs->size() > 1 && parts.size() > 1))
            return std::nullopt;
        for (Run& run : *runs) {
            parts[0] = run.expr;
            run.expr = ir::with_parts(sequence, parts);
        }
        return runs;
    }

    const ir::Grammar& grammar_;
    const Nullability& nullable_;
    const Groups& groups_;
    ir::RuleId head_;
    int unfolded_ = 0;
};

// For each group, the rules at which it is entered: by a rule outside it, or after consuming input.
std::map<ir::RuleId, std::vector<ir::RuleId>>
find_entrances(const ir::Grammar& grammar, const Nullability& nullable, const Groups& groups) {
    std::vector<std::size_t> outside_calls(grammar.rules.size());
    const auto count_calls = [&](const Expr& body) {
        ir::walk(body, [&](const Expr& expr) {
            if (expr->kind == Kind::call)
                ++outside_calls[expr->rule];
        });
    };
    for (const Expr& root : {grammar.entry, grammar.leading_trivia, grammar.trailing_trivia})
        if (root)
            count_calls(root);
    for (ir::RuleId rule = 0; rule < grammar.rules.size(); ++rule) {
        count_calls(grammar.rules[rule].body);
        std::vector<ir::RuleId> left_calls;
        nullable.add_left_calls(grammar.rules[rule].body, left_calls);
        for (const ir::RuleId callee : left_calls)
            outside_calls[callee] -= groups[callee] == groups[rule] ? 1 : 0;
    }
    std::map<ir::RuleId, std::vector<ir::RuleId>> entrances;
    for (ir::RuleId rule = 0; rule < grammar.rules.size(); ++rule)
        if (const std::optional<ir::RuleId> group = groups[rule]; group && outside_calls[rule] > 0)
            entrances[*group].push_back(rule);
    return entrances;
}

} // namespace

void resolve_left_recursion(ir::Grammar& grammar, bool make_loops) {
    const Nullability nullable(grammar);
    const Groups groups = left_recursive_groups(grammar, nullable);
    for (ir::RuleId rule = 0; rule < grammar.rules.size(); ++rule)
        grammar.rules[rule].left_recursive_group = groups[rule];
    if (!make_loops)
        return;
    for (const auto& [group, entrances] : find_entrances(grammar, nullable, groups)) {
        if (entrances.size() != 1)
            continue;
        // The group's other rules keep their group number, but nothing calls them any more.
        ir::Rule& head = grammar.rules[entrances.front()];
        // Each round of a scope must begin with its caller's variables, and a loop would not restore them.
        if (head.is_scope)
            continue;
        if (Expr loop = LoopMaker(grammar, nullable, groups, entrances.front()).rewrite(head.body)) {
            head.body = std::move(loop);
            head.left_recursive_group.reset();
        }
    }
}

} // namespace pegvm::compiler
