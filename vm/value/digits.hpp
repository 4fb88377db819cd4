#pragma once

#include "vm/value/plain_number.hpp"

#include <bit>
#include <charconv>
#include <cstring>

namespace pegvm::vm {

// The eight digits of a number below 10^8, a byte each, the first in the lowest.
[[gnu::always_inline]] inline std::uint64_t spread_digits(std::uint64_t number) {
    const std::uint64_t fours = number / 10'000 | number % 10'000 << 32;
    const std::uint64_t hundreds = fours * 10'486 >> 20 & 0x7F0000007F;
    const std::uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const std::uint64_t tens = twos * 103 >> 10 & 0x000F000F000F000F;
    return tens | (twos - 10 * tens) << 8;
}

inline void write_eight(std::uint64_t spread, char* out) {
    spread = to_little_endian(spread | 0x3030303030303030);
    std::memcpy(out, &spread, 8);
}

// Needs room for 20 bytes, and returns the end. No branch depends on the length of a number below 10^8.
[[gnu::always_inline]] inline char* write_unsigned(std::uint64_t number, char* out) {
    if (number >= 100'000'000) [[unlikely]]
        return std::to_chars(out, out + 20, number).ptr;
    const std::uint64_t spread = spread_digits(number);
    const int zeros = std::countr_zero(spread | std::uint64_t{1} << 56) / 8;
    write_eight(spread >> 8 * zeros, out);
    return out + 8 - zeros;
}

} // namespace pegvm::vm
