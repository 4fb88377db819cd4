#include "vm/regex/lookbehind.hpp"

#include <algorithm>

namespace pegvm::vm {
namespace {

// Whether the state lies in a loop within its own lookaround.
bool is_repeated(const Nfa& nfa, std::uint32_t state) {
    std::vector<bool> is_seen(nfa.states.size());
    for (std::vector<std::uint32_t> pending{nfa.states[state].next}; !pending.empty();) {
        const std::uint32_t index = pending.back();
        pending.pop_back();
        const NfaState& each = nfa.states[index];
        if (is_seen[index] || each.op == NfaOp::end_look || each.op == NfaOp::accept)
            continue;
        is_seen[index] = true;
        pending.push_back(each.next);
        if (each.op == NfaOp::fork || each.op == NfaOp::branch_below)
            pending.push_back(each.other);
    }
    return is_seen[state];
}

} // namespace

std::optional<std::size_t> longest_lookbehind(const Automaton& automaton) {
    // Past this many, the search for loops would not repay its cost.
    constexpr std::size_t most_counted = 1024;
    // Any engine may peek at one.
    std::size_t count = 1;
    const Nfa& nfa = automaton.nfa;
    for (std::uint32_t index = 0; automaton.engine == RegexEngine::backtracker && index < nfa.states.size();
         ++index) {
        const NfaState& state = nfa.states[index];
        if (state.backward && state.op != NfaOp::peek && state.op != NfaOp::look &&
            (state.op != NfaOp::consume || ++count > most_counted || is_repeated(nfa, index)))
            return std::nullopt;
    }
    return count;
}

} // namespace pegvm::vm
