#include "tests/support/catch.hpp"
#include "vm/value/read_real.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <cstdio>
#include <random>

namespace {

using pegvm::vm::read_real_through_libc;

double real_through_libc(const std::string& text) {
    double real = -1;
    read_real_through_libc(text.data(), text.data() + text.size(), real);
    return real;
}

} // namespace

TEST_CASE("the fallback for reals stops and fails where std::from_chars does") {
    struct Case {
        std::string_view text;
        std::ptrdiff_t length;
        double real;
        std::errc error{};
    };
    constexpr double untouched = 7;
    constexpr auto invalid = std::errc::invalid_argument, out_of_range = std::errc::result_out_of_range;
    const Case cases[] = {
        {"1.5", 3, 1.5},
        {"-.5", 3, -0.5},
        {"5.", 2, 5},
        {"-0.0", 4, -0.0},
        {"001.2500E+2", 11, 125},
        {"1,5", 1, 1},
        {"1.5.5", 3, 1.5},
        {"1e", 1, 1},
        {"1e-", 1, 1},
        {"1e+-2", 1, 1},
        {"0x10", 1, 0},
        {std::string_view("1e25", 3), 3, 100},
        {"0e99999999999999999999", 22, 0},
        {"3e-324", 6, 0x1p-1074},
        {"1.7976931348623158e308", 22, 0x1.fffffffffffffp1023},
        {"1.7976931348623159e308", 22, untouched, out_of_range},
        {"2e-324", 6, untouched, out_of_range},
        {"1e99999999999999999999", 22, untouched, out_of_range},
        {"1e-99999999999999999999", 23, untouched, out_of_range},
        {"", 0, untouched, invalid},
        {"-.", 0, untouched, invalid},
        {".e1", 0, untouched, invalid},
        {"+1", 0, untouched, invalid},
        {" 1", 0, untouched, invalid},
    };
    for (const Case& each : cases) {
        INFO(each.text);
        double real = untouched;
        const char* first = each.text.data();
        const auto [end, error] = read_real_through_libc(first, first + each.text.size(), real);
        CHECK(end - first == each.length);
        CHECK(error == each.error);
        CHECK(std::bit_cast<std::uint64_t>(real) == std::bit_cast<std::uint64_t>(each.real));
    }
}

TEST_CASE("the fallback for reals lets the last of any number of digits break a tie") {
    const std::string zeros(2000, '0');
    CHECK(real_through_libc("9007199254740993." + zeros) == 0x1p53);
    CHECK(real_through_libc("9007199254740993." + zeros + "1") == 0x1p53 + 2);
    CHECK(real_through_libc("9007199254740993" + zeros + "1e-2001") == 0x1p53 + 2);
    CHECK(real_through_libc("0." + zeros + "15e2001") == 1.5);

    // The ties with the most digits lie just below twice the least normal number.
    const double even = 0x1.ffffffffffffep-1022, odd = std::nextafter(even, 1);
    std::array<char, 1200> tie{};
    std::snprintf(tie.data(), tie.size(), "%.1100Lf", (static_cast<long double>(even) + odd) / 2);
    CHECK(real_through_libc(tie.data()) == even);
    CHECK(real_through_libc(tie.data() + zeros + "1") == odd);
}

TEST_CASE("the fallback for reals gives back any double") {
    std::mt19937_64 random(1);
    int differing = 0;
    for (int round = 0; round < 20'000; ++round) {
        const auto real = std::bit_cast<double>(random());
        std::array<char, 400> text{};
        std::to_chars(text.data(), &text.back(), real,
                      round % 2 == 0 ? std::chars_format::fixed : std::chars_format::scientific);
        differing += std::isfinite(real) && real_through_libc(text.data()) != real ? 1 : 0;
    }
    CHECK(differing == 0);
}
