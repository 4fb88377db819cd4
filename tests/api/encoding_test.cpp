#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

#include <pegvm/encoding.hpp>

namespace {

// What a parser sees of the bytes, and then the offset of any bad sequence.
std::string as_parsed(std::string_view bytes, std::string_view encoding) {
    std::string storage;
    const pegvm::Decoded decoded = pegvm::decode(bytes, encoding, storage);
    pegvm::Parser parser(pegvm::test::compile_rules(R"("S": "/[^]*/")"));
    return std::string(parser.parse_tree(decoded.text).text) +
           (decoded.error ? "@" + std::to_string(decoded.error->offset) : "");
}

} // namespace

TEST_CASE("code pages leave control characters where they are") {
    for (const char* encoding : {"shift_jis", "cp932", "cp437", "cp850", "cp866", "cp949", "windows-936",
                                 "ibm-943", "iso-2022-kr", "windows-1252", "euc-jp"}) {
        CAPTURE(encoding);
        CHECK(as_parsed("a\x1A\x1C\x7F", encoding) == "a\x1A\x1C\x7F");
    }
    CHECK(as_parsed("\x3F\x1C\x07", "ibm-37") == "\x1A\x1C\x7F");
    CHECK(as_parsed("\\\x81\x41", "cp949") == "\\갂");
}

TEST_CASE("a lone surrogate is refused in every encoding") {
    CHECK(as_parsed("a+2D3eAA-b", "utf-7") == "a😀b");
    for (const char* bad : {"a+2AA-b", "a+3AA-b", "a+2AA", "a+2AAAYQ-", "a+AG-", "a\x80"}) {
        CAPTURE(bad);
        CHECK(as_parsed(bad, "utf-7") == "a@1");
    }
    CHECK(as_parsed("a\xED\xA0\x80z", "cesu-8") == "a@1");
    const std::string before = pegvm::test::repeated("a", 65'532);
    CHECK(as_parsed(before + "+2D3eAA-", "utf-7") == before + "😀");
}

TEST_CASE("only the first byte-order mark is a mark") {
    using namespace std::string_view_literals;
    std::string storage;
    CHECK(pegvm::decode("\uFEFFa", "", storage).text == "a");
    CHECK(pegvm::decode("\xFF\xFEz\0"sv, "", storage).text == "z");
    CHECK(as_parsed("\uFEFF\uFEFFa", "") == "\uFEFFa");
    CHECK(as_parsed("\xFF\xFE\xFF\xFEz\0\0\xDC"sv, "utf-16") == "\uFEFFz@4");
    CHECK(as_parsed("+/v8-a", "utf-7") == "a");
    CHECK(as_parsed("+/v/+/w-a", "utf-7") == "\uFEFFa");
}
