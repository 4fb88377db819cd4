#include "vm/regex/dfa.hpp"

#include "vm/regex/nfa.hpp"

namespace pegvm::vm {

const std::uint8_t* run_dfa(const Dfa& dfa, const std::uint8_t* begin, const std::uint8_t* at,
                            const std::uint8_t* end, bool is_bytes, StepBudget& steps, bool& saw_end,
                            Pause* pause) {
    const Alphabet& alphabet = dfa.alphabet;
    const Dfa::Transition* const transitions = dfa.transitions.data();
    const std::uint8_t* const start = at;
    const std::uint8_t* match = nullptr;
    const bool looks_behind = dfa.starts.size() > 1 && at != begin;
    std::size_t state =
        dfa.starts[looks_behind ? alphabet.class_of(character_before(at, begin, is_bytes)) : 0];
    if (pause != nullptr && pause->read > 0) {
        at += pause->read;
        match = pause->match_from(start);
        state = pause->state;
    }
    for (;;) {
        if (at == end) {
            saw_end = true;
            if (pause != nullptr) {
                pause->note(start, at, match);
                pause->state = static_cast<std::uint32_t>(state);
                return nullptr;
            }
            if (transitions[state].accepts)
                match = at;
            break;
        }
        const std::uint8_t* after = at;
        const Dfa::Transition transition =
            transitions[state + alphabet.class_of(read_character(after, end, is_bytes))];
        if (transition.accepts)
            match = at;
        state = transition.target;
        if (state == 0)
            break;
        at = transition.span == 0 ? after : span(dfa.spans[transition.span - 1], after, end);
    }
    steps.spend(at - (match != nullptr ? match : start));
    return match;
}

} // namespace pegvm::vm
