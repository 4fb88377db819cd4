#include "vm/regex/dfa.hpp"

#include "vm/regex/nfa.hpp"

namespace pegvm::vm {

const std::uint8_t* run_dfa(const Dfa& dfa, const std::uint8_t* begin, const std::uint8_t* at,
                            const std::uint8_t* end, Alphabet alphabet, StepBudget& steps, bool& saw_end,
                            Pause* pause) {
    const CharacterClasses& classes = dfa.classes;
    const Dfa::Transition* const transitions = dfa.transitions.data();
    const std::uint8_t* const start = at;
    const std::uint8_t* match = nullptr;
    const bool looks_behind = dfa.starts.size() > 1 && at != begin;
    std::size_t state =
        dfa.starts[looks_behind ? classes.class_of(character_before(at, begin, alphabet)) : 0];
    if (pause != nullptr && pause->read > 0) {
        at += pause->read;
        match = pause->match_from(start);
        state = pause->state;
    }
    for (;;) {
        if (at == end) {
            saw_end = true;
            if (pause != nullptr && !pause->is_last) {
                pause->note(start, at, match);
                pause->state = static_cast<std::uint32_t>(state);
                return nullptr;
            }
            if (transitions[state].accepts)
                match = at;
            break;
        }
        const std::uint8_t* after = at;
        const Dfa::Transition transition = transitions[state + classes.class_of(alphabet.read(after, end))];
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
