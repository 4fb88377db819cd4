#pragma once

#include "tools/workbench/support/written.hpp"

namespace pegvm::workbench {

// A grammar's expressions and regexes as one graph of ways to make text. It allows more than the grammar
// does, since it knows nothing of order, greed or what must not follow.
struct Plan {
    struct Step {
        enum class Kind : std::uint8_t {
            text,      // `text`
            character, // one of `characters`
            sequence,
            choice,
            repeat,        // `parts[0]`, `min` to `max` times, with `parts[1]` between if there is one
            token,         // `parts[0]`, with no gap inside
            gap,           // a place for trivia
            ahead,         // `parts[0]` is what should come next
            capture,       // `parts[0]`, remembered as the group `min`
            backreference, // the text of the group `min`
            scope,         // `parts[0]`, after which the variables are as before
            bind,          // `parts[0]`, whose text goes to a variable by `access`
            state,         // does `access`; for a `take`, with `parts[0]` for each character
        };

        Kind kind;
        std::vector<std::uint32_t> parts;
        std::string text;
        vm::CodePointSet characters;
        // Those of `characters` that are printable ASCII.
        vm::CodePointSet plain;
        std::uint32_t min = 0;
        std::uint32_t max = 0;
        // A `repeat` that has one is counted.
        std::optional<vm::Access> access;
        // The fewest steps that finish it.
        std::uint64_t cost = endless;
        // It can lead to a rule that calls itself.
        bool recursive = false;
        // It is only ever white space, or only ever outside ASCII. People write little of either.
        bool blank = false;
        bool foreign = false;
    };

    // The cost of what has no text, or none of a reasonable size.
    static constexpr std::uint64_t endless = 2'000'000;

    std::vector<Step> steps;
    std::uint32_t start = 0;
    std::uint32_t trivia = 0;
    // For each variable, how its text spells a number, if it does.
    std::vector<std::optional<vm::NumberFormat>> numbers;
    bool space_is_trivia = false;
    bool line_end_is_trivia = false;
};

// With `samples`, a node that has a sample is that text.
Plan make_plan(const ir::Grammar& grammar, bool samples);

} // namespace pegvm::workbench
