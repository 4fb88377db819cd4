#pragma once

#include "compiler/regex/prefixes.hpp"
#include "tools/workbench/support/written.hpp"

#include <deque>
#include <map>

namespace pegvm::workbench {

// A finite automaton for roughly the texts of a grammar, whose states are made as they are asked for. It
// takes no notice of order, spaces or simple lookaheads, and stops at other lookaheads and at variables. A
// rule that meets itself starts again.
class OutlineAutomaton {
public:
    using StateId = std::uint32_t;

    struct Edge {
        StateId to;
        // None for an edge that reads nothing.
        std::optional<vm::CodePointSet> characters = std::nullopt;
        // It begins another item of a list, outside any token.
        bool repeats = false;
    };
    // The rules that a state lies in, innermost first.
    struct Call {
        ir::RuleId rule;
        StateId start;
        const Call* outer;
    };
    // Each begins an expression, or is the end of one.
    struct State {
        ir::Expr expr;
        StateId next;
        const Call* call;
        bool in_token;
        std::optional<std::vector<Edge>> edges = std::nullopt;
    };

    explicit OutlineAutomaton(const ir::Grammar& grammar) : grammar_(grammar) {}

    // A state for the expression, in the place of `like`, that goes on to `next`.
    StateId add(ir::Expr expr, StateId next, const State& like);
    StateId add_end() { return add(nullptr, 0, {}); }
    const State& operator[](StateId state) const { return states_[state]; }
    const std::vector<Edge>& edges(StateId state);
    std::size_t size() const { return states_.size(); }

private:
    std::vector<Edge> make_edges(StateId id);
    std::vector<Edge> edges_of_call(const State& state);
    std::vector<Edge> edges_of_list(const State& state, const ir::Expr& item, const ir::Expr& separator,
                                    bool may_be_empty);
    std::vector<Edge> edges_of_regex(const State& state);
    StateId add_with(std::vector<Edge> edges);

    const ir::Grammar& grammar_;
    std::deque<State> states_;
    std::deque<Call> calls_;
    std::map<const compiler::Regex*, std::vector<compiler::regex::PrefixState>> regexes_;
};

} // namespace pegvm::workbench
