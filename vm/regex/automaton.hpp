#pragma once

#include "vm/regex/backtracker.hpp"
#include "vm/regex/dfa.hpp"
#include "vm/regex/nfa.hpp"
#include "vm/regex/pike_vm.hpp"

namespace pegvm::vm {

// Fastest first. The first two take linear time.
enum class RegexEngine : std::uint8_t { dfa, pike_vm, backtracker };

// A compiled regex. It holds `dfa` for that engine, and `nfa` for the others.
struct Automaton {
    RegexEngine engine = RegexEngine::dfa;
    Dfa dfa;
    Nfa nfa;
};

// Throws InvalidProgram unless running the automaton stays in bounds and ends within its step budget.
void verify(const Automaton& automaton);

// Runs automata, and keeps its scratch memory from one match to the next.
class RegexRunner {
public:
    RegexRunner(MemoryBudget& memory, StepBudget& steps)
        : steps_(steps), pike_vm_(memory), backtracker_(memory, steps) {}

    // The end of the match that starts at `at` in the text from `begin` to `end`, or null. The pointers are
    // not null, even for an empty text. The DFA is charged for the bytes that it reads beyond the match, and
    // the other engines for all their work.
    const std::uint8_t* match(const Automaton& automaton, const std::uint8_t* begin, const std::uint8_t* at,
                              const std::uint8_t* end) {
        if (automaton.engine == RegexEngine::dfa) [[likely]]
            return run_dfa(automaton.dfa, begin, at, end, alphabet, steps_, saw_end, pause);
        if (automaton.engine == RegexEngine::pike_vm)
            return pike_vm_.match(automaton.nfa, begin, at, end, alphabet, steps_, saw_end, pause);
        return backtracker_.match(automaton.nfa, begin, at, end, alphabet, saw_end);
    }

    // The same for the longest match that does not end after `limit`. A DFA knows only the preferred one.
    const std::uint8_t* match_within(const Automaton& automaton, const std::uint8_t* begin,
                                     const std::uint8_t* at, const std::uint8_t* end,
                                     const std::uint8_t* limit) {
        if (automaton.engine == RegexEngine::dfa)
            throw InvalidProgram{"a DFA is asked for its longest match"};
        if (automaton.engine == RegexEngine::pike_vm)
            return pike_vm_.match(automaton.nfa, begin, at, end, alphabet, steps_, saw_end, pause, limit);
        return backtracker_.match(automaton.nfa, begin, at, end, alphabet, saw_end, limit);
    }

    Alphabet alphabet;
    // Set when a match looks for a character at the end of the text.
    bool saw_end = false;
    // If this is not null, the result of such a match is not valid. All engines but the backtracker then save
    // their progress here.
    Pause* pause = nullptr;

private:
    StepBudget& steps_;
    PikeVm pike_vm_;
    Backtracker backtracker_;
};

} // namespace pegvm::vm
