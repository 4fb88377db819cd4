// Records and errors over bytes, which have neither lines nor spaces.
#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/pushing.hpp"

using namespace pegvm;
using namespace std::string_literals;

namespace {

using Results = std::vector<std::string>;

Program frames(const std::string& more_keys = "") {
    return test::compile_rules(R"("S": {"p": ["<", {"bind": "n", "to": "/[^]/"},
                                              {"take": "n", "number": "big-endian", "as": "data"}, ">"],
                                        "ast": ["?", ["==", ["$", "/data/raw"], "no"], ["throw", "refused"],
                                                ["$", "/data/raw"]]})",
                               R"("input": "bytes")" + more_keys);
}

// The values, and "!" with the offset for each error.
Results outcomes(const Program& program, std::string_view input) {
    Results all = test::push(program, Split::each, input, input.size());
    CHECK(all == test::push(program, Split::each, input, 1));
    for (std::string& each : all)
        each.resize(each.starts_with('!') ? each.find(' ') : each.size());
    return all;
}

} // namespace

TEST_CASE("over bytes, a bad record is reported once, and the next is looked for at each byte") {
    CHECK(outcomes(frames(), "<\2ab>\n \r\n<\1c>") == Results{R"("ab")", "!5", R"("c")"});
    CHECK(outcomes(frames(), "<\1xy><\1c>!!<\1d>\n") == Results{"!3", R"("c")", "!9", R"("d")", "!15"});
    // A length that is too large takes no good record with it.
    CHECK(outcomes(frames(), "<\7x><\1c><\1d>") == Results{"!9", R"("c")", R"("d")"});
    CHECK(outcomes(frames(), "<\2no><\1c>") == Results{"!0", R"("c")"});
}

TEST_CASE("an error in bytes is given at once, with its offset and a hex dump") {
    PushParser parser(frames(), Split::each);
    parser.feed("<\1a><\2\n\0\xFF"s);
    CHECK(parser.parse_value().value.as_string() == "a");
    const Error error = parser.parse_value().errors.at(0);
    CHECK(error.message == R"(expected ">", found byte 0xff (offset 8))");
    CHECK(error.text_before == "3c 02 0a 00 ");
    CHECK(error.text_after == "ff  |<....|");
    CHECK(error.notes.back().message ==
          "the bytes from here to the next record that matches are passed over (offset 4)");
}

TEST_CASE("a grammar that does not resynchronise ends its stream at the first bad record") {
    const Program strict = frames(R"(, "resync": false)");
    CHECK(outcomes(strict, "<\1a><\1xy><\1c>") == Results{R"("a")", "!7"});
    CHECK(outcomes(strict, "<\2no><\1c>") == Results{"!0"});
    CHECK_THAT(test::push(strict, Split::each, "?", 1).at(0),
               Catch::Contains("nothing after this record is read"));

    const std::string lines = R"({"start": "S", "resync": false, "cst": {"S": {"t": "a\n", "ast": 1}}})";
    CHECK(outcomes(load_program(precompile({"", lines})), "a\n\na\nb\na\n") == Results{"1", "1", "!5"});
}

TEST_CASE("no byte above ASCII is a space") {
    const auto over_bytes = [](const std::string& rule, std::string_view input) {
        const std::string grammar = R"({"start": "S", "cst": {"S": )" + rule + "}}";
        return test::parse(compile(grammar, {.encoding = "bytes"}), input);
    };
    CHECK(over_bytes(R"({"t": "/\\S+[^\\s]/", "ast": ["len", ["$", "/raw"]]})", "voilà") == "6");
    CHECK(over_bytes(R"({"t": "/[^]+/", "ast": ["len", ["trim", ["$", "/raw"]]]})", " voilà ") == "6");
    CHECK(over_bytes(R"({"t": "/[^]+/", "ast": ["matches", ["$", "/raw"], "\\s"]})", "\xA0") == "false");
    CHECK(over_bytes(R"({"t": "/[^]+/", "ast": ["num", ["$", "/raw"]]})", "7\xA0") == "0");
}
