#pragma once

#include <array>
#include <bit>
#include <compare>
#include <cstdint>

namespace pegvm::vm {

// A set of what can come next in the input: the 256 bytes, and the end of the input.
class ByteSet {
public:
    static constexpr unsigned end_of_input = 256;
    static constexpr unsigned symbol_count = 257;

    static constexpr ByteSet of(unsigned symbol) { return ByteSet().add(symbol); }
    static constexpr ByteSet range(unsigned first, unsigned last) {
        ByteSet set;
        for (unsigned symbol = first; symbol <= last; ++symbol)
            set.add(symbol);
        return set;
    }
    static constexpr ByteSet all() { return ~ByteSet(); }
    static constexpr ByteSet all_bytes() { return ~of(end_of_input); }

    constexpr ByteSet& add(unsigned symbol) {
        words_[symbol / 64] |= std::uint64_t{1} << symbol % 64;
        return *this;
    }
    constexpr bool has(unsigned symbol) const { return (words_[symbol / 64] >> symbol % 64 & 1) != 0; }
    constexpr bool empty() const { return *this == ByteSet(); }
    constexpr bool intersects(const ByteSet& other) const { return !(*this & other).empty(); }
    constexpr bool includes(const ByteSet& other) const { return (other - *this).empty(); }
    constexpr unsigned count() const {
        unsigned total = 0;
        for (const std::uint64_t word : words_)
            total += std::popcount(word);
        return total;
    }
    // The smallest member that is at least `from`, or `symbol_count`.
    constexpr unsigned lowest(unsigned from = 0) const {
        for (; from < symbol_count; from = (from / 64 + 1) * 64)
            if (const std::uint64_t rest = words_[from / 64] >> from % 64)
                return from + std::countr_zero(rest);
        return symbol_count;
    }

    // The raw bits, for reading and writing precompiled files.
    constexpr auto& words() { return words_; }

    constexpr ByteSet& operator|=(const ByteSet& other) {
        for (std::size_t i = 0; i < words_.size(); ++i)
            words_[i] |= other.words_[i];
        return *this;
    }
    constexpr ByteSet& operator&=(const ByteSet& other) {
        for (std::size_t i = 0; i < words_.size(); ++i)
            words_[i] &= other.words_[i];
        return *this;
    }
    friend constexpr ByteSet operator|(ByteSet left, const ByteSet& right) { return left |= right; }
    friend constexpr ByteSet operator&(ByteSet left, const ByteSet& right) { return left &= right; }
    friend constexpr ByteSet operator-(ByteSet left, const ByteSet& right) { return left &= ~right; }
    friend constexpr ByteSet operator~(ByteSet set) {
        for (std::uint64_t& word : set.words_)
            word = ~word;
        set.words_.back() &= 1;
        return set;
    }
    friend constexpr auto operator<=>(const ByteSet&, const ByteSet&) = default;

private:
    std::array<std::uint64_t, 5> words_{};
};

} // namespace pegvm::vm
