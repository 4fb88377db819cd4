#include "vm/value/read_real.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>

namespace pegvm::vm {
namespace {

bool is_digit_at(const char* at, const char* last) {
    return at != last && *at >= '0' && *at <= '9';
}

// Reads an exponent such as `e-7`, or leaves `at` alone and gives 0 if there is no whole one.
std::int64_t read_exponent(const char*& at, const char* last) {
    if (at == last || (*at != 'e' && *at != 'E'))
        return 0;
    const char* digits = at + 1;
    const bool negative = digits != last && *digits == '-';
    if (negative || (digits != last && *digits == '+'))
        ++digits;
    std::int64_t exponent = 0;
    for (; is_digit_at(digits, last); at = ++digits)
        exponent = std::min(exponent * 10 + (*digits - '0'), std::int64_t{1} << 48);
    return negative ? -exponent : exponent;
}

} // namespace

// strtod rounds correctly, but takes its decimal point from the locale. So it is given the number without
// one, as an integer and an exponent.
std::from_chars_result read_real_through_libc(const char* first, const char* last, double& real) {
    // No tie between two doubles has more digits, so of the rest it matters only whether all are zero.
    constexpr std::size_t most_digits = 768;
    std::array<char, most_digits + 32> text{};
    std::size_t size = 0;
    std::int64_t exponent = 0;
    bool has_digits = false, has_point = false, is_truncated = false;

    const bool negative = first != last && *first == '-';
    const char* at = negative ? first + 1 : first;
    for (; is_digit_at(at, last) || (at != last && *at == '.' && !has_point); ++at) {
        if (*at == '.') {
            has_point = true;
            continue;
        }
        has_digits = true;
        if (has_point)
            --exponent;
        if (size == most_digits) {
            ++exponent;
            is_truncated = is_truncated || *at != '0';
        } else if (size > 0 || *at != '0') {
            text[size++] = *at;
        }
    }
    if (!has_digits)
        return {first, std::errc::invalid_argument};
    exponent += read_exponent(at, last);

    double magnitude = 0;
    if (size > 0) {
        text[size++] = is_truncated ? '1' : '0';
        text[size++] = 'e';
        std::to_chars(&text[size], &text.back(), exponent - 1);
        magnitude = std::strtod(text.data(), nullptr);
        if (magnitude == 0 || std::isinf(magnitude))
            return {at, std::errc::result_out_of_range};
    }
    real = negative ? -magnitude : magnitude;
    return {at, std::errc()};
}

} // namespace pegvm::vm
