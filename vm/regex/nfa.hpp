#pragma once

#include "vm/text/alphabet.hpp"
#include "vm/text/code_point_set.hpp"
#include "vm/text/utf8.hpp"

#include <cstdint>
#include <vector>

namespace pegvm::vm {

// Each operation goes on to `next` when it succeeds.
enum class NfaOp : std::uint8_t {
    accept,
    consume,    // a character of the set `operand`
    peek,       // the adjacent character is in the set `operand`; the edge of the text is in no set
    at_start,   // the match has not moved
    fork,       // `next`, and failing that `other`
    enter_loop, // begins an optional iteration
    leave_loop, // fails unless something was consumed since the latest `enter_loop`

    // Only the backtracker runs the rest.
    consume_run, // as many characters of the set `operand` as possible, given back one at a time
    look,        // runs `other` up to its `end_look`, then returns to this position
    end_look,
    clear,         // zeroes `count` registers from `operand` on
    save,          // the register `operand` becomes the offset plus one
    backreference, // the text between the offsets saved in the registers `operand` and `operand + 1`
    begin_count,   // starts the register `operand` as the counter of a loop with `count` required iterations
    increment,     // adds one to the register `operand`
    branch_below,  // goes to `other` if the register `operand` is less than `count`
};

struct NfaState {
    NfaOp op = NfaOp::accept;
    // For `consume`, `peek`, `backreference` and `begin_count`: works on the text before the position.
    bool backward = false;
    // For `peek` and `look`.
    bool negated = false;
    // For `backreference`.
    bool ignore_case = false;
    std::uint32_t next = 0;
    std::uint32_t other = 0;
    std::uint32_t operand = 0;
    std::uint32_t count = 0;
};

struct CaseFold {
    char32_t from;
    char32_t to;
};

// A nondeterministic automaton over code points, whose forks are ordered by priority.
struct Nfa {
    std::vector<NfaState> states;
    std::uint32_t start = 0;
    std::vector<CodePointSet> sets;
    std::uint32_t register_count = 0;
    // Sorted by `from`; present only if a backreference ignores case.
    std::vector<CaseFold> case_folds;
};

// Stands for the character before the first one and after the last.
constexpr char32_t text_edge = max_code_point + 1;

// Moves `at` past the next character and returns it.
inline char32_t read_forward(const std::uint8_t*& at, const std::uint8_t* end, Alphabet alphabet = {}) {
    return at == end ? text_edge : alphabet.read(at, end);
}

// Moves `at` to the start of the previous character and returns it.
inline char32_t read_backward(const std::uint8_t*& at, const std::uint8_t* begin, Alphabet alphabet) {
    if (at == begin)
        return text_edge;
    if (alphabet.is_bytes)
        return *--at;
    const std::uint8_t* const end = at--;
    while (at != begin && end - at < 4 && is_continuation(*at))
        --at;
    const std::uint8_t* lead = at;
    return decode_utf8(lead, end);
}

inline char32_t character_before(const std::uint8_t* at, const std::uint8_t* begin, Alphabet alphabet) {
    return read_backward(at, begin, alphabet);
}

} // namespace pegvm::vm
