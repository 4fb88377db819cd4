#include "tools/workbench/check/outline_automaton.hpp"

#include "compiler/regex/regex.hpp"
#include "vm/text/utf8.hpp"

namespace pegvm::workbench {

using ir::Kind;

OutlineAutomaton::StateId OutlineAutomaton::add(ir::Expr expr, StateId next, const State& like) {
    states_.push_back({std::move(expr), next, like.call, like.in_token});
    return static_cast<StateId>(states_.size() - 1);
}

OutlineAutomaton::StateId OutlineAutomaton::add_with(std::vector<Edge> edges) {
    const StateId added = add_end();
    states_[added].edges = std::move(edges);
    return added;
}

const std::vector<OutlineAutomaton::Edge>& OutlineAutomaton::edges(StateId state) {
    std::optional<std::vector<Edge>>& known = states_[state].edges;
    return known ? *known : known.emplace(states_[state].expr ? make_edges(state) : std::vector<Edge>());
}

std::vector<OutlineAutomaton::Edge> OutlineAutomaton::make_edges(StateId id) {
    State state = states_[id];
    const ir::Expr& expr = state.expr;
    std::vector<Edge> ways;
    StateId first = state.next;
    switch (expr->kind) {
    case Kind::literal:
        for (std::size_t end = expr->text.size(), start = end; start-- > 0;) {
            const std::uint8_t* at = vm::bytes_of(expr->text) + start;
            if (!vm::is_continuation(*at))
                first = add_with(
                    {{first, vm::CodePointSet::of(vm::decode_utf8(at, vm::bytes_of(expr->text) + end))}});
        }
        return {{first}};
    case Kind::code_points: return {{state.next, expr->code_points}};
    case Kind::token:
    case Kind::regex: return edges_of_regex(state);
    case Kind::choice:
        for (const ir::Expr& part : expr->parts)
            ways.push_back({add(part, state.next, state)});
        return ways;
    case Kind::repeat:
        if (expr->max == compiler::unbounded || expr->access)
            return edges_of_list(state, expr->parts[0], expr->parts.size() > 1 ? expr->parts[1] : nullptr,
                                 expr->min == 0);
        ways.push_back({add(expr->parts[0], state.next, state)});
        if (expr->min == 0)
            ways.push_back({state.next});
        return ways;
    case Kind::precedence:
        return edges_of_list(state, expr->parts[0],
                             ir::make(Kind::choice, {expr->parts.begin() + 1, expr->parts.end()}), false);
    case Kind::call: return edges_of_call(state);
    case Kind::ahead:
    case Kind::not_ahead:
        if (const Kind inner = ir::unwrapped(through_calls(grammar_, expr->parts[0]))->kind;
            inner != Kind::literal && inner != Kind::code_points && inner != Kind::regex &&
            inner != Kind::choice)
            return {};
        [[fallthrough]];
    case Kind::trivia: return {{state.next}};
    case Kind::state: return {};
    case Kind::except: return {{add(expr->parts[0], state.next, state)}};
    case Kind::node:
        state.in_token = state.in_token || expr->type->terminal || expr->type->skipped;
        [[fallthrough]];
    default:
        for (std::size_t index = expr->parts.size(); index-- > 0;)
            first = add(expr->parts[index], first, state);
        return {{first}};
    }
}

std::vector<OutlineAutomaton::Edge> OutlineAutomaton::edges_of_call(const State& state) {
    for (const Call* call = state.call; call != nullptr; call = call->outer)
        if (call->rule == state.expr->rule)
            return {{call->start, std::nullopt, !state.in_token}};
    State inside = state;
    inside.call =
        &calls_.emplace_back(Call{state.expr->rule, static_cast<StateId>(states_.size()), state.call});
    return {{add(grammar_.rules[state.expr->rule].body, state.next, inside)}};
}

std::vector<OutlineAutomaton::Edge> OutlineAutomaton::edges_of_list(const State& state, const ir::Expr& item,
                                                                    const ir::Expr& separator,
                                                                    bool may_be_empty) {
    const StateId after_item = add_end(), first = add(item, after_item, state);
    const StateId again = separator ? add(separator, first, state) : first;
    states_[after_item].edges = {{again, std::nullopt, !state.in_token}, {state.next}};
    if (may_be_empty)
        return {{first}, {state.next}};
    return {{first}};
}

std::vector<OutlineAutomaton::Edge> OutlineAutomaton::edges_of_regex(const State& state) {
    const auto [known, is_new] = regexes_.try_emplace(state.expr->regex.get());
    if (is_new)
        known->second = compiler::regex::prefix_automaton(state.expr->regex->root);
    const auto first = static_cast<StateId>(states_.size());
    for (const compiler::regex::PrefixState& prefix : known->second) {
        std::vector<Edge> ways;
        ways.reserve(prefix.ways.size() + 1);
        for (const auto& [characters, target] : prefix.ways)
            ways.push_back({first + static_cast<StateId>(target), characters});
        if (prefix.accepts)
            ways.push_back({state.next});
        add_with(std::move(ways));
    }
    if (known->second.empty())
        return {};
    return {{first}};
}

} // namespace pegvm::workbench
