#pragma once

#include "vm/match/matcher.hpp"

#include <pegvm/error.hpp>

namespace pegvm::vm {

// Where a run of diagnosing code got to, and what it wanted there.
struct Mismatch {
    // The start rule may have matched, though not all of the input.
    Mismatch(const Matcher& matcher, bool has_matched);

    // Takes in what another run wanted, unless that got less far.
    void merge(const Mismatch& other);

    std::size_t position;
    std::vector<const Expectation*> expected;
    // Those too that a description stands for.
    std::vector<const Expectation*> tried;

    struct Open {
        const Enclosure* enclosure;
        std::size_t position;
        // Stands for the position, if a stream has let that go.
        std::shared_ptr<const Error::Note> note;
    };
    std::optional<Open> open;

private:
    // Those of `expected` that are made from the text of a variable.
    std::vector<std::shared_ptr<const Expectation>> spelt_;
};

// What a run of locating code leaves for the diagnosing code to find out.
struct Located {
    Located(const Matcher& matcher, bool has_matched);

    Mismatch mismatch;
    // Those at its position.
    std::vector<FailureLog::Waypoint> waypoints;
    Stacks* stacks;
};

} // namespace pegvm::vm
