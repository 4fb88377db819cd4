#pragma once

#include "vm/match/matcher.hpp"

namespace pegvm::vm {

// Where a run of diagnosing code got to, and what it wanted there.
struct Mismatch {
    // `ended_at` is where the start rule ended, if it matched, though not all of the input.
    Mismatch(const MatchCode& code, const Matcher& matcher, std::optional<std::size_t> ended_at);

    std::size_t position;
    std::vector<const Expectation*> expected;
    // Those too that a description stands for.
    std::vector<const Expectation*> tried;

    struct Open {
        const Enclosure* enclosure;
        std::size_t position;
    };
    std::optional<Open> open;

private:
    // Those of `expected` that are made from the text of a variable.
    std::vector<std::shared_ptr<const Expectation>> spelt_;
};

} // namespace pegvm::vm
