#pragma once

#include "vm/value/make.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#if defined(__x86_64__)
#include <emmintrin.h>
#endif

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
    std::int64_t shift;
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

inline constexpr auto powers = [] {
    std::array<std::uint64_t, max_digits + 1> table{1};
    for (std::size_t places = 1; places < table.size(); ++places)
        table[places] = table[places - 1] * 10;
    return table;
}();

// Appends the last `count` of the eight bytes at `at` to `digits`, if they are all digits.
[[gnu::always_inline]] inline bool read_word(const char* at, std::ptrdiff_t count, std::uint64_t& digits) {
    std::uint64_t word = 0;
    std::memcpy(&word, at, 8);
    word = (to_little_endian(word) ^ 0x3030303030303030) & UINT64_MAX << (64 - 8 * count);
    if (((word | (word + 0x0606060606060606)) & 0xF0F0F0F0F0F0F0F0) != 0)
        return false;
    word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
    word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
    digits = digits * powers[count] + ((word * 10'000 + (word >> 32)) & 0xFFFFFFFF);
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
    const auto high =
        static_cast<std::uint64_t>(Uint128{digits << leading_zeros} * reciprocal.significand >> 64);
    const std::uint64_t top_bit = high >> 63;
    const std::uint64_t product = high + (high & (top_bit - 1));
    // The product is low by less than 4, and 11 of its bits are rounded away.
    if (((product - 0x3FC) & 0x7F8) == 0) [[unlikely]]
        return make_absent();
    const std::uint64_t sign = negative ? 0x800 : 0;
    const std::uint64_t exponent = sign + 1023 + 125 - reciprocal.shift - leading_zeros + top_bit;
    // The significand's leading bit, and a carry out of it, add to the exponent.
    return make_real(std::bit_cast<double>((exponent << 52) + (((product >> 10) + 1) >> 1)));
}

#if defined(__x86_64__)
// The last `count` of the 16 bytes before `end`, each less '0', after zeros.
[[gnu::always_inline]] inline __m128i load_tail(const char* end, std::ptrdiff_t count) {
    alignas(32) static constexpr std::uint64_t window[] = {0, 0, UINT64_MAX, UINT64_MAX};
    const auto load = [](const char* at) { return _mm_loadu_si128(reinterpret_cast<const __m128i*>(at)); };
    return (load(end - 16) ^ _mm_set1_epi8('0')) & load(reinterpret_cast<const char*>(window) + count);
}

[[gnu::always_inline]] inline bool is_all_digits(__m128i tail) {
    return _mm_movemask_epi8(_mm_adds_epu8(tail, _mm_set1_epi8(0x80 - 10))) == 0;
}

[[gnu::always_inline]] inline std::uint64_t value_of_digits(__m128i tail) {
    __m128i pair_scale = _mm_set1_epi16(10 << 8 | 1);
    // GCC would turn the one multiplication into four shifts and additions.
    asm("" : "+x"(pair_scale));
    const __m128i twos = _mm_srli_epi16(_mm_mullo_epi16(tail, pair_scale), 8);
    const __m128i fours = _mm_madd_epi16(twos, _mm_set1_epi32(1 << 16 | 100));
    const __m128i eights = _mm_madd_epi16(_mm_packs_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10'000));
    const auto halves = static_cast<std::uint64_t>(_mm_cvtsi128_si64(eights));
    return (halves & 0xFFFFFFFF) * 100'000'000 + (halves >> 32);
}

// What follows the sign, for `read_padded_number`.
[[gnu::always_inline]] inline Value read_magnitude(const char* at, const char* end, bool negative) {
    const std::ptrdiff_t length = end - at;
    if (length == 0 || length > max_digits + 1) [[unlikely]]
        return make_absent();
    const std::ptrdiff_t tail_length = std::min<std::ptrdiff_t>(length, 16);
    if (const __m128i tail = load_tail(end, tail_length); is_all_digits(tail)) {
        std::uint64_t digits = value_of_digits(tail);
        if (length == tail_length)
            return make_int(static_cast<std::int64_t>(negative ? 0 - digits : digits));
        if (const __m128i head = load_tail(end - 16, length - 16); is_all_digits(head)) {
            digits += value_of_digits(head) * powers[16];
            if (length > max_digits || digits > INT64_MAX) [[unlikely]]
                return make_absent();
            return make_int(static_cast<std::int64_t>(negative ? 0 - digits : digits));
        }
    }
    // Some byte is not a digit, and ends this loop.
    std::uint64_t digits = 0;
    for (unsigned digit = 0; (digit = static_cast<std::uint8_t>(*at) - unsigned{'0'}) <= 9; ++at)
        digits = digits * 10 + digit;
    const std::ptrdiff_t places = end - at - 1;
    if (*at != '.' || places < 1) [[unlikely]]
        return make_absent();
    std::ptrdiff_t last_places = places;
    if (places > 16) {
        const __m128i head = load_tail(end - 16, places - 16);
        if (!is_all_digits(head)) [[unlikely]]
            return make_absent();
        digits = digits * powers[places - 16] + value_of_digits(head);
        last_places = 16;
    }
    const __m128i fraction = load_tail(end, last_places);
    if (!is_all_digits(fraction)) [[unlikely]]
        return make_absent();
    digits = digits * powers[last_places] + value_of_digits(fraction);
    if (digits == 0) [[unlikely]]
        return make_real(negative ? -0.0 : 0.0);
    return divide(digits, places, negative);
}
#endif

} // namespace plain_number

// The usual case of `read_number`: an optional minus and at most 19 digits, with or without a point.
// Anything else gives an absent value.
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
        return make_real(negative ? -0.0 : 0.0);
    return divide(digits, end - point - 1, negative);
}

// How many bytes before a text `read_padded_number` may load.
constexpr std::size_t number_padding = 16;

// Gives what `read_plain_number` does, faster. The text must not be empty.
[[gnu::always_inline]] inline Value read_padded_number(std::string_view text) {
#if defined(__x86_64__)
    using namespace plain_number;
    const char* const end = text.data() + text.size();
    // A branch, so that the loads that follow need not wait for the first byte.
    return text.front() == '-' ? read_magnitude(text.data() + 1, end, true)
                               : read_magnitude(text.data(), end, false);
#else
    return read_plain_number(text);
#endif
}

} // namespace pegvm::vm
