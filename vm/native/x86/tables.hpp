#pragma once

#include "vm/match/code.hpp"

#include <map>

namespace pegvm::vm::native {

// How a vector of bytes is tested against a set.
enum class Vectorisation : std::uint8_t {
    none,
    // The marked bytes have distinct low nibbles, so one lookup gives the byte that each would have to be.
    by_low_nibble,
    // The same, after every control character is mapped to the highest one. All control characters must be
    // marked.
    by_low_nibble_above_controls,
    // As in SpanSet.
    by_both_nibbles,
};

// The data that native code reads, at fixed offsets from one base.
class Tables {
public:
    struct alignas(32) Set {
        std::array<std::uint8_t, 16> lookup;
        std::array<std::uint8_t, ByteSet::symbol_count> members;
        Vectorisation vectorisation;
        // The lookup marks the members, rather than the others.
        bool marks_members;
    };
    using Jumps = std::array<const void*, ByteSet::symbol_count>;

    // Whether the offsets fit an instruction, and the code is small enough to be worth translating.
    static bool fit(const MatchCode& code);

    explicit Tables(const MatchCode& code);

    const Set* sets() const { return sets_.data(); }
    // For the dispatch at an address. It is filled by `link`.
    const Jumps& jumps(std::uint32_t address) const { return jumps_.at(address); }
    void link(const std::function<const void*(std::uint32_t address)>& locate);

private:
    const MatchCode& code_;
    std::vector<Set> sets_;
    std::map<std::uint32_t, Jumps> jumps_;
};

} // namespace pegvm::vm::native
