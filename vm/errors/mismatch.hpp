#pragma once

#include "vm/match/matcher.hpp"

namespace pegvm::vm {

// Where a run of diagnosing code got to, and what it wanted there.
struct Mismatch {
    // `ended` says that the start rule matched, though not all of the input.
    Mismatch(const MatchCode& code, const Matcher& matcher, bool ended)
        : position(std::max(matcher.farthest(), ended ? matcher.offset() : 0)) {
        static const Expectation end_of_input{{"end of input"}};
        if (matcher.farthest() == position)
            for (const std::uint32_t miss : matcher.misses())
                expected.push_back(&code.expectations[miss]);
        if (ended && matcher.offset() == position)
            expected.push_back(&end_of_input);
    }

    std::size_t position;
    std::vector<const Expectation*> expected;
};

} // namespace pegvm::vm
