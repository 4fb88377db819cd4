#pragma once

#include <cstddef>
#include <cstdint>

namespace pegvm::vm {

// How far a terminal had got when it met the end of a text that will go on. Lengths count from its start,
// since the text may move. A fresh one stands for no progress.
struct Pause {
    static constexpr std::size_t no_match = SIZE_MAX;

    std::size_t read = 0;
    // The best match so far, and for a lexer its kind.
    std::size_t matched = no_match;
    std::uint32_t kind = 0;
    std::uint32_t state = 0;
    // No more text will come, so a DFA or a lexer resumes from here and does not pause again.
    bool is_last = false;

    const std::uint8_t* match_from(const std::uint8_t* start) const {
        return matched != no_match ? start + matched : nullptr;
    }
    void note(const std::uint8_t* start, const std::uint8_t* at, const std::uint8_t* match) {
        read = static_cast<std::size_t>(at - start);
        matched = match != nullptr ? static_cast<std::size_t>(match - start) : no_match;
    }
};

} // namespace pegvm::vm
