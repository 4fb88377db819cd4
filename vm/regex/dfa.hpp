#pragma once

#include "vm/regex/pause.hpp"
#include "vm/support/budget.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/text/span.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace pegvm::vm {

// Sorts code points into classes that an automaton does not tell apart. Class 0 is the edge of the text.
struct CharacterClasses {
    struct Run {
        char32_t first;
        std::uint8_t character_class;
    };

    std::uint8_t class_of(char32_t code_point) const {
        if (code_point < ascii.size())
            return ascii[code_point];
        const auto after = std::partition_point(runs.begin() + 1, runs.end(),
                                                [&](const Run& run) { return run.first <= code_point; });
        return after[-1].character_class;
    }

    std::uint32_t class_count = 0;
    std::array<std::uint8_t, 128> ascii{};
    // The code points above ASCII, in order. Each run ends where the next begins.
    std::vector<Run> runs;
};

// Throws InvalidProgram.
void verify(const CharacterClasses& classes);

// A deterministic automaton: a row of transitions for each state, with a column for each class. A state is
// named by the index of its row's first transition, and state 0 is dead.
struct Dfa {
    struct Transition {
        std::uint16_t target = 0;
        // A match ends before this character. Deciding one character late gives `$` and `\b` for free.
        bool accepts = false;
        // If not 0, the bytes in `spans[span - 1]` keep `target` where it is, and may be skipped.
        std::uint8_t span = 0;
    };

    CharacterClasses classes;
    // The first state, by the class of the character before the match; one entry if that does not matter.
    std::vector<std::uint16_t> starts;
    std::vector<Transition> transitions;
    std::vector<SpanSet> spans;
};

// The end of the match at `at`, or null. With a `pause`, the DFA resumes from the progress saved there, and
// pauses again at the end of the text.
const std::uint8_t* run_dfa(const Dfa& dfa, const std::uint8_t* begin, const std::uint8_t* at,
                            const std::uint8_t* end, Alphabet alphabet, StepBudget& steps, bool& saw_end,
                            Pause* pause);

} // namespace pegvm::vm
