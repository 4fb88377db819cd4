#include "tests/support/catch.hpp"
#include "vm/text/utf8.hpp"

#include <random>

using namespace pegvm::vm;

namespace {

// A sequence is well formed exactly when it is the encoding of the scalar value that it decodes to.
std::size_t first_invalid_by_round_trip(std::string_view text) {
    for (std::size_t offset = 0; offset < text.size();) {
        const std::uint8_t* at = bytes_of(text) + offset;
        const char32_t code_point = decode_utf8(at, bytes_of(text) + text.size());
        std::string encoded;
        append_utf8(encoded, code_point);
        const bool scalar = code_point <= max_code_point && (code_point < 0xD800 || code_point > 0xDFFF);
        if (!scalar || !text.substr(offset).starts_with(encoded))
            return offset;
        offset += encoded.size();
    }
    return std::string_view::npos;
}

} // namespace

TEST_CASE("UTF-8 validation finds the first malformed sequence at any offset") {
    const std::string valid[] = {"a",         "abcdefghijklmnopqrstuvwxyz", "é", "\u0800", "\uD7FF", "😀",
                                 "\U0010FFFF"};
    const std::string edges = "\x7F\x80\x8F\x90\x9F\xA0\xBF\xC0\xC1\xC2\xDF\xE0\xED\xEF\xF0\xF4\xF5\xFF";
    std::mt19937 random(1);
    for (int round = 0; round < 30000; ++round) {
        std::string text;
        for (auto pieces = random() % 30; pieces > 0; --pieces)
            text += valid[random() % std::size(valid)];
        const std::size_t at = random() % (text.size() + 1);
        for (auto damage = random() % 5; damage > 0; --damage)
            text.insert(at, 1, edges[random() % edges.size()]);
        CAPTURE(round);
        REQUIRE(find_invalid_utf8(text) == first_invalid_by_round_trip(text));
    }
}

TEST_CASE("UTF-8 validation finds one cut sequence anywhere in ASCII of any length") {
    for (const std::string_view cut : {"\x80", "\xC3", "\xE2\x82", "\xF0\x9F\x98"})
        for (std::size_t before = 0; before < 100; ++before)
            for (std::size_t after = 0; after < 70; ++after) {
                const std::string text = std::string(before, 'a').append(cut).append(after, 'a');
                CAPTURE(after);
                REQUIRE(find_invalid_utf8(text) == before);
            }
}
