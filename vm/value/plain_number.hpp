#pragma once

#include "vm/value/make.hpp"

#include <array>
#include <bit>
#include <cstring>

namespace pegvm::vm {

__extension__ using Uint128 = unsigned __int128;

inline std::uint64_t to_little_endian(std::uint64_t word) {
    return std::endian::native == std::endian::little ? word : __builtin_bswap64(word);
}

namespace plain_number {

// Any run of this many digits fits 64 bits.
constexpr std::ptrdiff_t max_digits = 19;

// 10^-n is just above `significand` * 2^-`shift`, and the significand's top bit is set.
struct Reciprocal {
    std::uint64_t significand;
    int shift;
};

inline constexpr auto reciprocals = [] {
    std::array<Reciprocal, max_digits + 1> table{};
    std::uint64_t power = 1;
    for (std::size_t places = 1; places < table.size(); ++places) {
        power *= 10;
        const int shift = 127 - std::countl_zero(power);
        table[places] = {static_cast<std::uint64_t>((Uint128{1} << shift) / power), shift};
    }
    return table;
}();

// Appends the last `count` of the eight bytes at `at` to `digits`, if they are all digits.
[[gnu::always_inline]] inline bool read_word(const char* at, std::ptrdiff_t count, std::uint64_t& digits) {
    static constexpr std::uint32_t scales[] = {1,       10,        100,        1'000,      10'000,
                                               100'000, 1'000'000, 10'000'000, 100'000'000};
    std::uint64_t word = 0;
    std::memcpy(&word, at, 8);
    word = (to_little_endian(word) ^ 0x3030303030303030) & UINT64_MAX << (64 - 8 * count);
    if (((word | (word + 0x0606060606060606)) & 0xF0F0F0F0F0F0F0F0) != 0)
        return false;
    word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
    word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
    digits = digits * scales[count] + ((word * 10'000 + (word >> 32)) & 0xFFFFFFFF);
    return true;
}

// Appends the digits at `at` to `digits`, and returns their end.
[[gnu::always_inline]] inline const char* read_digits(const char* at, const char* end,
                                                      std::uint64_t& digits) {
    if (end - at >= 8 && read_word(at, 8, digits)) {
        at += 8;
        if (end - at > 8 && read_word(at, 8, digits))
            at += 8;
        if (at != end && end - at <= 8 && read_word(end - 8, end - at, digits))
            return end;
    }
    for (; at != end && *at >= '0' && *at <= '9'; ++at)
        digits = digits * 10 + static_cast<std::uint64_t>(*at - '0');
    return at;
}

// digits / 10^places, correctly rounded. Absent when 64 bits of precision cannot tell which way to round.
[[gnu::always_inline]] inline Value divide(std::uint64_t digits, std::ptrdiff_t places, bool negative) {
    const Reciprocal reciprocal = reciprocals[places];
    const int leading_zeros = std::countl_zero(digits);
    auto product =
        static_cast<std::uint64_t>(Uint128{digits << leading_zeros} * reciprocal.significand >> 64);
    const int spare_bit = static_cast<int>(~product >> 63);
    product <<= spare_bit;
    // The product is low by less than 4, and 11 of its bits are rounded away.
    if ((product & 0x7FF) - 0x3FC <= 4) [[unlikely]]
        return make_absent();
    const auto exponent =
        static_cast<std::uint64_t>(1023 + 127 - reciprocal.shift - leading_zeros - spare_bit);
    // The significand's leading bit, and a carry out of it, add to the exponent.
    const std::uint64_t bits = ((exponent - 1) << 52) + (product >> 11) + (product >> 10 & 1);
    return make_real(std::bit_cast<double>(bits | static_cast<std::uint64_t>(negative) << 63));
}

} // namespace plain_number

// The usual case of `read_number`: an optional minus and at most 19 digits, with or without a point.
// Anything else gives an absent value. Zero is the integer, but for -0.0.
[[gnu::always_inline]] inline Value read_plain_number(std::string_view text) {
    using namespace plain_number;
    const char* const end = text.data() + text.size();
    const bool negative = text.starts_with('-');
    const char* const first = text.data() + (negative ? 1 : 0);
    std::uint64_t digits = 0;
    const char* const point = read_digits(first, end, digits);
    if (point == end) {
        if (end - first > max_digits || digits > INT64_MAX) [[unlikely]]
            return make_absent();
        const auto integer = static_cast<std::int64_t>(digits);
        return first == end ? make_absent() : make_int(negative ? -integer : integer);
    }
    if (*point != '.' || end - first > max_digits + 1 || point + 1 == end ||
        read_digits(point + 1, end, digits) != end) [[unlikely]]
        return make_absent();
    if (digits == 0)
        return negative ? make_real(-0.0) : make_int(0);
    return divide(digits, end - point - 1, negative);
}

} // namespace pegvm::vm
