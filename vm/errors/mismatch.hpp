#pragma once

#include "vm/match/matcher.hpp"

#include <pegvm/error.hpp>

namespace pegvm::vm {

// The farthest position that a run of diagnosing code reached, and what it expected there.
struct Mismatch {
    // `has_matched` says that the start rule matched, though not all of the input.
    Mismatch(const Matcher& matcher, bool has_matched);

    // Adds what another run expected, unless that run got less far.
    void merge(const Mismatch& other);

    std::size_t position;
    std::vector<const Expectation*> expected;
    // Everything that was expected, including what a description replaces in the message.
    std::vector<const Expectation*> tried;

    struct Open {
        const Enclosure* enclosure;
        std::size_t position;
        // The note made in advance, for when a stream has let go of the text at `position`.
        std::shared_ptr<const Error::Note> note;
    };
    std::optional<Open> open;

private:
    // Owns those of `expected` that are made from the text of a variable.
    std::vector<std::shared_ptr<const Expectation>> spelt_;
};

// The result of a run of locating code, from which the diagnosing code goes on.
struct Located {
    Located(const Matcher& matcher, bool has_matched);

    Mismatch mismatch;
    // The waypoints at the position of the mismatch.
    std::vector<FailureLog::Waypoint> waypoints;
    Stacks* stacks;
};

} // namespace pegvm::vm
