// A stream holds its input for as long as an alternative and what would be tried instead can both read on.
// That has no bound if they can go round a cycle together in which a list gets another item. Only the choices
// outside all lists are looked at, since the others hold no more than an item.
#include "compiler/analysis/calls.hpp"
#include "compiler/support/graph.hpp"
#include "tools/workbench/check/check.hpp"
#include "tools/workbench/check/outline_automaton.hpp"

#include <algorithm>
#include <set>

namespace pegvm::workbench {
namespace {

using ir::Kind;
using StateId = OutlineAutomaton::StateId;

class HoldFinder {
public:
    explicit HoldFinder(const ir::Grammar& grammar)
        : grammar_(grammar), automaton_(grammar),
          groups_(compiler::left_recursive_groups(grammar, compiler::Nullability(grammar))) {}

    std::vector<compiler::Problem> run() {
        std::set<ir::RuleId> entered;
        std::vector<StateId> pending{automaton_.add(grammar_.entry, automaton_.add_end(), {})};
        for (std::set<StateId> seen; !pending.empty() && work_ < most_work;) {
            const StateId id = pending.back();
            pending.pop_back();
            const OutlineAutomaton::State& state = automaton_[id];
            if (!state.expr || !seen.insert(id).second)
                continue;
            pending.push_back(state.next);
            if (state.in_token || look_at(id) || state.expr->kind == Kind::precedence ||
                (state.expr->kind == Kind::repeat && state.expr->max > 1) ||
                (state.expr->kind == Kind::call &&
                 (groups_[state.expr->rule] || !entered.insert(state.expr->rule).second)))
                continue;
            for (const OutlineAutomaton::Edge& edge : automaton_.edges(id))
                pending.push_back(edge.to);
        }
        return std::move(notes_);
    }

private:
    // For each question, and for the whole grammar. Past these the answer is no.
    static constexpr std::size_t most_pairs = 2000;
    static constexpr std::size_t most_work = 400'000;

    struct Move {
        const vm::CodePointSet* characters;
        StateId to;
        bool repeats;
    };

    // Tells whether it made a note.
    bool look_at(StateId id) {
        const OutlineAutomaton::State& state = automaton_[id];
        const ir::Expr& expr = state.expr;
        const auto alone = [&](const ir::Expr& part) {
            return automaton_.add(part, automaton_.add_end(), state);
        };
        if (expr->kind == Kind::ahead || expr->kind == Kind::not_ahead)
            return read_on_together(alone(expr->parts[0]), alone(expr->parts[0])) && note(state, "lookahead");
        if (expr->kind == Kind::repeat && expr->min < expr->max && !expr->access)
            return read_on_together(alone(expr->parts[0]), state.next) && note(state, "choice");
        for (auto part = expr->parts.begin();
             expr->kind == Kind::choice && part != expr->parts.end() && work_ < most_work; ++part) {
            work_ += expr->parts.size();
            const ir::Expr later = ir::make(Kind::choice, {part + 1, expr->parts.end()});
            if (read_on_together(alone(*part), automaton_.add(later, state.next, state)))
                return note(state, "choice");
        }
        return false;
    }

    bool note(const OutlineAutomaton::State& state, const std::string& what) {
        const ir::Rule& rule = grammar_.rules[state.call != nullptr ? state.call->rule : grammar_.start];
        const Location own = ir::location_of(state.expr);
        notes_.push_back(
            {own.is_placed() ? own : rule.location, "this " + what + " in " + vm::quote(rule.name) +
                                                        " may go back any distance, so --select and --output "
                                                        "none hold the input until it is decided"});
        return true;
    }

    // The characters that can be read next.
    const std::vector<Move>& moves_from(StateId first) {
        const auto [known, is_new] = moves_.try_emplace(first);
        std::set<std::pair<StateId, bool>> seen;
        for (std::vector<std::pair<StateId, bool>> pending{{first, false}};
             is_new && !pending.empty() && ++work_ < most_work;) {
            const auto [state, repeats] = pending.back();
            pending.pop_back();
            if (!seen.emplace(state, repeats).second)
                continue;
            for (const OutlineAutomaton::Edge& edge : automaton_.edges(state)) {
                if (edge.characters)
                    known->second.push_back({&*edge.characters, edge.to, repeats});
                else
                    pending.emplace_back(edge.to, repeats || edge.repeats);
            }
        }
        return known->second;
    }

    bool read_on_together(StateId tried, StateId instead) {
        std::vector<std::pair<StateId, StateId>> pairs{{tried, instead}}, repeating;
        std::map<std::pair<StateId, StateId>, std::uint32_t> numbers{{pairs[0], 0}};
        compiler::Graph graph(1);
        for (std::uint32_t from = 0; from < pairs.size() && pairs.size() < most_pairs; ++from) {
            const auto [left, right] = pairs[from];
            for (const Move& one : moves_from(left)) {
                for (const Move& other : moves_from(right)) {
                    if (++work_ >= most_work)
                        return false;
                    if (*one.characters - *other.characters == *one.characters)
                        continue;
                    const auto [to, is_new] = numbers.try_emplace({one.to, other.to}, pairs.size());
                    if (is_new)
                        pairs.push_back(to->first);
                    graph.resize(pairs.size());
                    graph[from].push_back(to->second);
                    if (one.repeats || other.repeats)
                        repeating.emplace_back(from, to->second);
                }
            }
        }
        const std::vector<std::uint32_t> cycles = compiler::components(graph);
        return std::ranges::any_of(
            repeating, [&](const auto& edge) { return cycles[edge.first] == cycles[edge.second]; });
    }

    const ir::Grammar& grammar_;
    OutlineAutomaton automaton_;
    std::vector<std::optional<ir::RuleId>> groups_;
    std::map<StateId, std::vector<Move>> moves_;
    std::size_t work_ = 0;
    std::vector<compiler::Problem> notes_;
};

} // namespace

std::vector<compiler::Problem> find_holding_choices(const ir::Grammar& grammar) {
    if (!grammar.has_reports)
        return HoldFinder(grammar).run();
    return {
        {grammar.rules[grammar.start].location,
         "the grammar recovers from errors by itself, so --select and --output none hold all of the input"}};
}

} // namespace pegvm::workbench
