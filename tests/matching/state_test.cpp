#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

const std::string tag_rules =
    R"("S": ["<", {"bind": "tag", "to": "/[a-z]+/"}, ">", {"l": {"r": "S"}}, "</", {"same": "tag"}, ">"])";

Program length_prefixed(const std::string& prefix, const std::string& format, const std::string& more = "") {
    return compile_rules(R"("S": {"p": [{"bind": "n", "to": ")" + prefix +
                             R"("}, ":", {"take": "n", "number": ")" + format +
                             R"(", "ast": ["$", "/raw"], "as": "text"}], "ast": ["$", "/text"]})",
                         more);
}

Status status_within(const std::string& rules, const std::string& input, std::uint64_t steps_per_byte) {
    return Parser(compile_rules(rules),
                  {.limits = {.max_steps = steps_per_byte * input.size()}, .engine = each_engine()})
        .parse_value(input)
        .status;
}

std::string fault_in_rules(const std::string& rules, const std::string& more = "") {
    return errors_of(R"({"start": "S", "cst": {)" + rules + "}," + more + "}");
}

} // namespace

TEST_CASE("an error shows what a variable asked for") {
    CHECK(parse(compile_rules(tag_rules), "<a><bc></b></a>") == R"(9: expected "bc", found "b")");
    CHECK(parse(length_prefixed("/[0-9]+/", "decimal"), "3:ab") == R"(2: expected 3 characters, found "ab")");
    CHECK(parse(length_prefixed("/[0-9x]+/", "decimal"), "x:") ==
          R"(2: expected a number of a possible size in "n" (not "x"), found end of input)");
    const Program counted =
        compile_rules(R"("S": [{"bind": "n", "to": "/[0-9]+/"}, {"l": "a", "count": "n"}])");
    CHECK(parse(counted, "4000000000000a") == R"(13: expected 4000000000000 items, found "a")");
    CHECK(parse(counted, "2ab") == R"(2: expected "a", found "b")");
    const std::string guarded = R"("B": {"bind": "x", "to": ""}, "S": {"u": [[{"bound": "x"}, "a"])";
    CHECK(parse(compile_rules(guarded + R"(, "b"]})"), "a") == R"(0: expected "b", found "a")");
    CHECK(parse(compile_rules(guarded + "]}"), "a") ==
          R"(0: expected a place where "x" is bound, found "a")");
}

TEST_CASE("a length counts characters, in any of its spellings") {
    const std::string bytes = R"("input": "bytes")";
    using namespace std::string_literals;
    CHECK(parse(length_prefixed("/[0-9]+/", "decimal"), "002:é€") == R"("é€")");
    CHECK(parse(length_prefixed("/[0-9]+/", "decimal", bytes), "2:é") == R"("Ã©")");
    CHECK(parse(length_prefixed("/[0-9A-F]+/", "hex"), "A:0123456789") == R"("0123456789")");
    CHECK(parse(length_prefixed("/[^:]+/", "big-endian", bytes),
                repeated("\0"s, 12) + "\1\0:"s + repeated("a", 256))
              .size() == 258);
    CHECK(parse(length_prefixed("/[^:]+/", "little-endian", bytes), "\2"s + repeated("\0"s, 12) + ":ab") ==
          R"("ab")");
    CHECK(parse(length_prefixed("/[^:]+/", "big-endian"), "é:" + repeated("a", 0xE9)).size() == 0xE9 + 2);
    // Each of these is 1 if it wraps round.
    CHECK_FALSE(Parser(length_prefixed("/[0-9]+/", "decimal")).recognize("18446744073709551617:a"));
    CHECK_FALSE(
        Parser(length_prefixed("/[^:]+/", "big-endian")).recognize("\1"s + repeated("\0"s, 7) + "\1:a"));
    CHECK_FALSE(Parser(length_prefixed("/[^:]+/", "little-endian")).recognize(repeated("\0"s, 8) + "\1:a"));
    CHECK_FALSE(Parser(length_prefixed("/[^:]*/", "decimal")).recognize(":"));
}

TEST_CASE("taking bytes costs no step for each") {
    Parser parser(length_prefixed("/[0-9]+/", "decimal", R"("input": "bytes")"),
                  {.limits = {.max_steps = 20}, .engine = each_engine()});
    CHECK(parser.recognize("1000000:" + repeated("\xFF", 1'000'000)));
}

TEST_CASE("trivia is no part of a bound text, and sees the bindings of the token after it") {
    const std::string trivia = R"("trivia": {"leading": {"l": {"u": [" ", [{"bound": "inside"}, "\n"]]}}})";
    const Program program = compile_rules(R"x(
        "S": {"l": {"r": "Item"}, "sep": "\n", "ast": ["len", ["$", "/children"]]},
        "Item": {"u": [[{"bind": "name", "to": {"r": "Name"}}, "=", {"same": "name"}], {"r": "Group"}]},
        "Name": {"match": "/[a-z]+/", "except": "no"},
        "Group": [{"bind": "inside", "to": "("}, {"r": "Item"}, ")", {"opt": "!"}])x",
                                          trivia);
    CHECK(parse(program, "ab = ab \n(\n(c\n=c)\n) \n(d=d) !") == "3");
    CHECK(parse(program, "ab\n=ab") == R"(2: expected "=", found end of line)");
    CHECK_THAT(fault_in_rules(R"("S": [{"bind": "inside", "to": "("}, {"l": "a"}])", trivia),
               Catch::Contains("must end with a token"));
    CHECK_THAT(fault_in_rules(R"("S": [{"bind": "inside", "to": {"l": "a"}}, "b"])", trivia),
               Catch::Contains(R"(write it as {"token")"));
}

TEST_CASE("a remembered outcome depends only on what its rule can read") {
    // Each level binds one of two texts, which the level inside hides before it reads any.
    const std::string hidden =
        R"x("S": {"u": [[{"bind": "x", "to": "("}, {"r": "S"}, ")", {"same": "x"}, "!"],
                                               [{"bind": "x", "to": ""}, "(", {"r": "S"}, ")", {"same": "x"}], "n"]})x";
    CHECK(status_within(hidden, repeated("(", 3000) + "n" + repeated(")", 3000), 400) == Status::matched);
    // Equal texts from different places are one value.
    const std::string equal =
        R"x("S": {"u": [[{"bind": "x", "to": "a"}, "a", {"r": "T"}, "!"], ["a", {"bind": "x", "to": "a"}, {"r": "T"}]]},
                                  "T": [{"not": [{"same": "x"}, "?"]}, {"u": [{"r": "S"}, {"same": "x"}]}])x";
    CHECK(status_within(equal, repeated("a", 6001), 400) == Status::matched);
}

TEST_CASE("recovery goes on with the right bindings") {
    const std::string input = repeated("<a><b></c>", 100) + repeated("</a>", 100);
    Parser parser(compile_rules(tag_rules), {.recover = true});
    const TreeResult result = parser.parse_tree(input);
    REQUIRE(result.errors.size() == 100);
    CHECK(result.errors.back().offset == 998);
    CHECK(result.errors.back().message == R"(expected "b", found "c")");
    check_lossless(result.root, input);
}

TEST_CASE("state is kept in a precompiled file") {
    const Program stored =
        load_program(precompile({"tags.json", R"({"start": "S", "cst": {)" + tag_rules + "}}"}));
    CHECK(Parser(stored).recognize("<a><b></b></a>"));
    CHECK(parse(stored, "<a><b></a>") == R"(8: expected "b", found "a")");
}

TEST_CASE("faults in the forms of state are named") {
    CHECK_THAT(fault_in_rules(R"("S": [{"bind": "tag", "to": "a"}, {"same": "tga"}])"),
               Catch::Contains(R"(nothing binds the name "tga")") && Catch::Contains(R"("tag")"));
    CHECK_THAT(fault_in_rules(R"("S": [{"bind": "n", "to": "1"}, {"l": "a", "count": "n", "min": 1}])"),
               Catch::Contains(R"(has no "min")"));
    CHECK_THAT(fault_in_rules(R"("S": {"bind": "n"})"), Catch::Contains(R"("to")"));
    CHECK_THAT(fault_in_rules(R"("S": [{"bind": "n", "to": "1"}, {"take": "n", "number": "octal"}])"),
               Catch::Contains("big-endian"));
    std::string binds;
    for (int name = 0; name < 256; ++name)
        binds += R"({"bind": "v)" + std::to_string(name) + R"(", "to": ""},)";
    CHECK(fault_in_rules(R"("S": [)" + binds + "]").empty());
    CHECK_THAT(fault_in_rules(R"("S": [)" + binds + R"({"bind": "w", "to": ""}])"),
               Catch::Contains("at most 256"));
}

TEST_CASE("labels name children where they are written") {
    const std::string name = R"(, "N": {"t": "/[a-z]/", "ast": ["$", "/raw"]})";
    const auto value = [&](const std::string& start, const std::string& input) {
        return parse(compile_rules(R"("S": )" + start + name), input);
    };
    CHECK(value(R"([{"r": "N", "as": "a"}, {"not": "!"}, {"opt": {"r": "N", "as": "b"}}])", "x") ==
          R"({"type":"S","a":"x","b":null})");
    CHECK(value(R"({"p": [{"r": "N", "as": "a"}, {"r": "N"}], "children": {"1": "b"}})", "xy") ==
          R"({"type":"S","a":"x","b":"y"})");
    const std::string either = R"({"u": [{"t": "1", "ast": 1, "as": "one"}, {"r": "N", "as": "name"}, "?"]})";
    CHECK(value(either, "x") == R"({"type":"S","one":null,"name":"x"})");
    CHECK(value(either, "1") == R"({"type":"S","one":1,"name":null})");
    CHECK(value(R"({"operand": {"r": "N"}, "operators": [{"infix": {"t": "+", "ast": 7, "as": "op"}}]})",
                "x+y") == R"({"type":"S","op":7})");
    CHECK_THAT(fault_in_rules(R"("S": {"l": {"t": "a", "as": "item"}})"),
               Catch::Contains(R"("as" names a child)"));
    CHECK_THAT(fault_in_rules(R"("S": {"t": "a", "as": "item"})"), Catch::Contains("goes on a reference"));
    CHECK_THAT(fault_in_rules(R"("S": [{"t": "a", "as": "x"}, {"t": "b", "as": "x"}])"),
               Catch::Contains(R"(is called "x")"));
}

TEST_CASE("a long bound text is shortened in a message, at the end of a character") {
    const Program program =
        compile_rules(R"("S": [{"bind": "word", "to": "/[^:]+/"}, ":", {"same": "word"}])");
    const std::string shown = "a" + repeated("é", 30);
    CHECK(parse(program, shown + "zz:") == "64: expected \"" + shown + "\"..., found end of input");
}

TEST_CASE("what trivia binds ends with the trivia") {
    const Program program = compile_rules(
        R"("S": [{"bind": "q", "to": "/[a-z]/"}, "=", {"same": "q"}])",
        R"("trivia": {"trailing": {"l": [{"bind": "q", "to": "/#+/"}, "/[0-9]/", {"same": "q"}]}})");
    CHECK(Parser(program).recognize("a=##1##a"));
    CHECK(!Parser(program).recognize("a=##1#a"));
    CHECK(!Parser(program).recognize("a=##1####"));
}
