#include "vm/regex/lookbehind.hpp"

#include "vm/regex/automaton.hpp"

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

Lookbehind::Lookbehind(const MatchCode& code) : alphabet_(code.alphabet) {
    // With more states than this, searching for loops would cost more than it saves.
    constexpr std::size_t most_counted = 1024;
    for (const std::shared_ptr<const Automaton>& automaton : code.automata) {
        const Nfa& nfa = automaton->nfa;
        std::size_t others = 1;
        for (std::uint32_t index = 0;
             automaton->engine == RegexEngine::backtracker && index < nfa.states.size(); ++index) {
            const NfaState& state = nfa.states[index];
            if (state.backward && state.op == NfaOp::backreference)
                repeated_ = ~CodePointSet();
            if (!state.backward || (state.op != NfaOp::consume && state.op != NfaOp::consume_run))
                continue;
            if (state.op == NfaOp::consume_run || others > most_counted || is_repeated(nfa, index))
                repeated_ = repeated_ | nfa.sets[state.operand];
            else
                ++others;
        }
        others_ = std::max(others_, others);
    }
}

std::size_t Lookbehind::reach(std::string_view text, std::size_t offset) const {
    const std::uint8_t *const begin = bytes_of(text), *at = begin + offset;
    for (std::size_t left = others_; left > 0 && at != begin;)
        left -= repeated_.has(read_backward(at, begin, alphabet_)) ? 0 : 1;
    return static_cast<std::size_t>(at - begin);
}

} // namespace pegvm::vm
