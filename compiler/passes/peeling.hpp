#pragma once

#include "compiler/analysis/facts.hpp"

#include <span>

namespace pegvm::compiler {

// A rule for one character, such as a letter of a name, is often large for the sake of escapes and Unicode,
// and records a node at each of several levels. For most ASCII characters it comes down to one test and the
// marks. Peeling puts those cases in front of the pattern, where they need no call and no backtrack entry.
class Peeler {
public:
    explicit Peeler(FactTable& facts) : facts_(facts) {}

    // Lets calls of the routine be peeled.
    void learn(std::uint32_t routine, const Pattern& body);
    // The pattern with its cases in front, if they are worth it.
    Pattern peeled(const Pattern& pattern);

private:
    // On these bytes, a pattern takes the byte and writes the marks.
    struct Case {
        ByteSet bytes;
        std::vector<Pattern> marks_before;
        std::vector<Pattern> marks_after;
    };
    using Cases = std::vector<Case>;

    Cases cases_of(const Pattern& pattern, const ByteSet& among);
    Cases cases_of_sequence(std::span<const Pattern> parts, ByteSet among);
    Cases cases_of_choice(std::span<const Pattern> alternatives, ByteSet among);

    FactTable& facts_;
    std::unordered_map<std::uint32_t, Cases> of_routine_;
};

} // namespace pegvm::compiler
