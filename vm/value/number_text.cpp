#include "vm/value/number_text.hpp"

#include "vm/text/utf8.hpp"
#include "vm/value/digits.hpp"
#include "vm/value/plain_number.hpp"
#include "vm/value/read_real.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <limits>

namespace pegvm::vm {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr std::uint64_t fraction_mask = (std::uint64_t{1} << 52) - 1;

Value not_a_number() {
    return make_real(std::numeric_limits<double>::quiet_NaN());
}

char* write_text(std::string_view text, char* out) {
    return std::copy_n(text.data(), text.size(), out);
}

// The number digits / 10^places.
struct Decimal {
    std::uint64_t digits;
    int places;
};

// The shortest decimal that reads back as a real from 1e-6 up to 2^53 that is no power of two. In that range
// the scaling is exact in 128 bits, which makes this twice as fast as std::to_chars.
Decimal shortest_decimal(std::uint64_t bits) {
    static constexpr auto powers_of_five = [] {
        std::array<std::uint64_t, 23> powers{1};
        for (std::size_t index = 1; index < powers.size(); ++index)
            powers[index] = powers[index - 1] * 5;
        return powers;
    }();
    const int binary_places = 1075 - static_cast<int>(bits >> 52);
    // Scaled by 10^places, neighbouring doubles are from 1 to 10 apart. The factor is log10(2).
    const int places = (binary_places * 1233 + 4095) >> 12;
    const int shift = binary_places - places;
    // These count in units of 2^-shift.
    const std::uint64_t gap = powers_of_five[places];
    const std::uint64_t one = std::uint64_t{1} << shift;
    const Uint128 scaled = Uint128{(bits & fraction_mask) + fraction_mask + 1} * gap;
    const auto whole = static_cast<std::uint64_t>(scaled >> shift);
    const std::uint64_t fraction = static_cast<std::uint64_t>(scaled) & (one - 1);

    // At most one multiple of ten is nearer than half the gap, and it is shorter than anything else there.
    const std::uint64_t past_ten = whole % 10 * one + fraction;
    const std::uint64_t ten = (whole / 10 + static_cast<std::uint64_t>(past_ten > 5 * one)) * 10;
    const std::uint64_t nearest = whole + static_cast<std::uint64_t>(2 * fraction + whole % 2 > one);
    const std::uint64_t is_near_ten = 2 * std::min(past_ten, 10 * one - past_ten) < gap ? UINT64_MAX : 0;
    return {nearest ^ ((nearest ^ ten) & is_near_ten), places};
}

// The decimal has 16 or 17 digits. How many of them count is unpredictable, so no branch depends on it.
char* write_decimal(Decimal decimal, char* out) {
    constexpr std::uint64_t eight_digits = 100'000'000;
    const std::uint64_t seventeenth = decimal.digits / eight_digits / eight_digits;
    const std::uint64_t high = spread_digits(decimal.digits / eight_digits % eight_digits);
    const std::uint64_t low = spread_digits(decimal.digits % eight_digits);
    const int count = 16 + static_cast<int>(seventeenth != 0);
    const int significant = count - (low != 0 ? std::countl_zero(low) : 64 + std::countl_zero(high)) / 8;
    const auto write_digits = [&](char* first) {
        *first = static_cast<char>('0' + seventeenth);
        write_eight(high, first + count - 16);
        write_eight(low, first + count - 8);
    };

    const int whole_digits = count - decimal.places;
    if (whole_digits <= 0) {
        write_text("0.000000", out);
        write_digits(out + 2 - whole_digits);
        return out + 2 - whole_digits + significant;
    }
    write_digits(out + 1);
    if (whole_digits < 8) {
        // Moving the whole digits in a register avoids reading back what was just stored.
        const std::uint64_t first_eight = seventeenth != 0 ? seventeenth | high << 8 : high;
        const std::uint64_t wholes = (std::uint64_t{1} << 8 * whole_digits) - 1;
        write_eight((first_eight & wholes) | (first_eight & ~wholes) << 8, out);
    } else {
        std::memmove(out, out + 1, whole_digits);
    }
    out[whole_digits] = '.';
    return out + (significant > whole_digits ? significant + 1 : whole_digits);
}

char* write_real(double real, char* out) {
    if (std::isnan(real))
        return write_text("NaN", out);
    if (real < 0)
        *out++ = '-';
    real = std::abs(real);
    if (real == infinity)
        return write_text("Infinity", out);
    char* const limit = out + number_text_room - 1;
    // From 2^53 on, the fixed format gives exact digits where JavaScript pads the shortest with zeros.
    if (real == 0 || (real >= 1e-6 && real < 0x1p53)) {
        if (const auto bits = std::bit_cast<std::uint64_t>(real); (bits & fraction_mask) != 0)
            return write_decimal(shortest_decimal(bits), out);
        return std::to_chars(out, limit, real, std::chars_format::fixed).ptr;
    }

    char* end = std::to_chars(out, limit, real, std::chars_format::scientific).ptr;
    char* const exponent = std::find(out, end, 'e');
    if (real >= 1 && real < 1e21) {
        char* const last = out + 1 + (exponent[2] - '0') * std::ptrdiff_t{10} + (exponent[3] - '0');
        std::fill(std::remove(out, exponent, '.'), last, '0');
        return last;
    }
    if (exponent[2] == '0') {
        exponent[2] = exponent[3];
        --end;
    }
    return end;
}

bool is_space(char32_t code_point) {
    constexpr std::u32string_view others = U" \u00A0\u1680\u2028\u2029\u202F\u205F\u3000\uFEFF";
    return (code_point >= '\t' && code_point <= '\r') || (code_point >= 0x2000 && code_point <= 0x200A) ||
           others.find(code_point) != others.npos;
}

// Reads what follows 0x, 0o or 0b.
Value read_radix(std::string_view digits, int bits_per_digit) {
    std::uint64_t high = 0;
    int dropped_bits = 0;
    for (const char& character : digits) {
        unsigned digit = 0;
        if (std::from_chars(&character, &character + 1, digit, 1 << bits_per_digit).ec != std::errc())
            return not_a_number();
        for (int bit = bits_per_digit - 1; bit >= 0; --bit) {
            // Bits past the 64th only decide which way a tie rounds.
            if (high >> 63 == 0)
                high <<= 1;
            else if (dropped_bits < std::numeric_limits<double>::max_exponent)
                ++dropped_bits;
            high |= digit >> bit & 1;
        }
    }
    return dropped_bits == 0 ? make_uint(high)
                             : make_real(std::ldexp(static_cast<double>(high), dropped_bits));
}

// Whether a well-formed decimal that no double can hold is too large, as opposed to too small.
bool overflows(std::string_view decimal) {
    const std::size_t exponent_at = std::min(decimal.find_first_of("eE"), decimal.size());
    const std::size_t point_at = std::min(decimal.find('.'), exponent_at);
    std::int64_t exponent = 0;
    for (const char character : decimal.substr(exponent_at))
        if (character >= '0' && character <= '9')
            exponent = std::min(exponent * 10 + (character - '0'), std::int64_t{1} << 40);
    if (decimal.find('-') != decimal.npos)
        exponent = -exponent;
    return exponent + static_cast<std::int64_t>(point_at - decimal.find_first_not_of("0.")) > 0;
}

Value read_decimal(std::string_view text, bool negative) {
    const double sign = negative ? -1 : 1;
    if (text == "Infinity")
        return make_real(sign * infinity);
    if (text.empty() || (text[0] != '.' && (text[0] < '0' || text[0] > '9')))
        return not_a_number();
    const char* const end = text.data() + text.size();

    std::uint64_t integer = 0;
    if (const auto read = std::from_chars(text.data(), end, integer);
        read.ptr == end && read.ec == std::errc()) {
        if (!negative)
            return make_uint(integer);
        if (integer <= std::uint64_t{1} << 63)
            return make_int(static_cast<std::int64_t>(0 - integer));
    }
    double real = 0;
    const auto read = read_real(text.data(), end, real);
    if (read.ptr != end)
        return not_a_number();
    if (read.ec == std::errc::result_out_of_range)
        real = overflows(text) ? infinity : 0;
    return make_real(sign * real);
}

} // namespace

char* write_number(Value number, char* out) {
    switch (number.kind()) {
    case Kind::int64:
        if (number.as_int64() >> 32 == 0)
            return write_unsigned(static_cast<std::uint32_t>(number.as_int64()), out);
        return std::to_chars(out, out + number_text_room, number.as_int64()).ptr;
    case Kind::uint64: return std::to_chars(out, out + number_text_room, number.as_uint64()).ptr;
    default: return write_real(number.as_double(), out);
    }
}

char* write_float(double real, char* out) {
    const double size = std::abs(real);
    if (size >= 0x1p53)
        return std::to_chars(out, out + number_text_room, real, std::chars_format::scientific).ptr;
    if (static_cast<double>(static_cast<std::int64_t>(real)) != real)
        return write_real(real, out);
    out = write_text(std::signbit(real) ? "-" : "", out);
    return write_text(".0", write_unsigned(static_cast<std::uint64_t>(size), out));
}

Value read_number(std::string_view text, Alphabet alphabet) {
    text = trim_space(text, alphabet);
    if (text.empty())
        return make_int(0);
    if (text.size() > 2 && text[0] == '0') {
        switch (text[1] | 0x20) {
        case 'x': return read_radix(text.substr(2), 4);
        case 'o': return read_radix(text.substr(2), 3);
        case 'b': return read_radix(text.substr(2), 1);
        default: break;
        }
    }
    const bool negative = text[0] == '-';
    return read_decimal(text.substr(negative || text[0] == '+' ? 1 : 0), negative);
}

std::string_view trim_space(std::string_view text, Alphabet alphabet) {
    const auto is_trimmed = [&](char32_t character) {
        return is_space(character) && (character < 0x80 || !alphabet.is_bytes);
    };
    const std::uint8_t* first = bytes_of(text);
    const std::uint8_t* end = first + text.size();
    for (const std::uint8_t* at = first; at != end && is_trimmed(decode_utf8(at, end));)
        first = at;
    while (end != first) {
        const std::uint8_t* last = end - 1;
        while (last != first && is_continuation(*last))
            --last;
        if (const std::uint8_t* at = last; !is_trimmed(decode_utf8(at, end)))
            break;
        end = last;
    }
    return text.substr(first - bytes_of(text), end - first);
}

} // namespace pegvm::vm
