#pragma once

#include "vm/regex/nfa.hpp"
#include "vm/regex/pause.hpp"
#include "vm/support/buffer.hpp"

#include <span>

namespace pegvm::vm {

// Follows every path through an NFA at once, in order of priority, so each character is read once.
class PikeVm {
public:
    // All that an NFA can ask about a position.
    struct Surroundings {
        char32_t previous;
        char32_t next;
        bool at_start;
    };
    struct Step {
        // The states that paths reach by consuming the next character, best first. Valid until the next step.
        std::span<const std::uint32_t> threads;
        // A path accepts before that character. Those of lower priority have been dropped.
        bool accepts;
        std::uint32_t states_visited;
    };

    explicit PikeVm(MemoryBudget& memory)
        : visits_(memory), pending_(memory), survivors_(memory), threads_(memory) {}

    // The end of the match at `at`, or null. With a `limit`, the end of the longest match that does not pass
    // the limit. A `pause` works as for a DFA, except that the threads are kept in this object.
    const std::uint8_t* match(const Nfa& nfa, const std::uint8_t* begin, const std::uint8_t* at,
                              const std::uint8_t* end, Alphabet alphabet, StepBudget& steps, bool& saw_end,
                              Pause* pause, const std::uint8_t* limit = nullptr);

    // Moves the threads over one character. A DFA is a table of these results.
    Step step(const Nfa& nfa, std::span<const std::uint32_t> threads, Surroundings surroundings);

private:
    struct Path {
        std::uint32_t state;
        // One bit serves all loops: a path that may leave an inner loop has also advanced in the outer ones.
        bool advanced;
    };
    // The latest step in which a state was reached.
    struct Visit {
        std::uint64_t by_path[2];
        std::uint64_t as_survivor;
    };

    bool follow(const Nfa& nfa, Path path, Surroundings surroundings);

    Buffer<Visit> visits_;
    Buffer<Path> pending_;
    Buffer<std::uint32_t> survivors_;
    Buffer<std::uint32_t> threads_;
    std::uint64_t step_number_ = 0;
    std::uint32_t states_visited_ = 0;
    // If this is set, a path that accepts does not drop the paths of lower priority.
    bool seeks_longest_ = false;
};

} // namespace pegvm::vm
