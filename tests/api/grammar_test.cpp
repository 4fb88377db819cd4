#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

TEST_CASE("a grammar's errors are all reported, each with its place") {
    CHECK(errors_of(R"({"start": "Lst", // the entry
  "cst": {
    "List": {"l": {"r": "Nmuber"}, "min": 2, "max": 1},
    "Number": {"t": "1", "ast": ["nmu", 1]},
    "Number": 7,
    "Word": {"t": ["a"], "repeat": "?"}}})") ==
          R"(1:11: unknown rule "Lst"; did you mean "List"?
3:25: unknown rule "Nmuber"; did you mean "Number"?
3:53: "max" is less than "min"
4:34: unknown operator "nmu"; did you mean "num"?
5:5: the rule "Number" is defined twice
5:15: a grammar node is a string, an array or an object, not a number
6:36: "repeat" must be "*" or "+", not "?")");
}

TEST_CASE("malformed grammars are refused clearly") {
    const std::pair<std::string, std::string> cases[] = {
        {"", "1:1: the file is empty"},
        {"[]", "1:1: a grammar is an object"},
        {"{}", R"(1:1: the key "cst" is missing)"},
        {R"({"cst": {}})", R"(1:1: the key "start" is missing)"},
        {R"({"start": "S" "cst": {}})", R"(1:15: invalid JSON: unexpected "\"")"},
        {R"({"start": "S", "cst": {"S": "/\d/"}})", "a backslash in a string is written twice"},
        {R"({"start": "S", "cst": {"S": "a"})", "the file ends before its value does"},
        {R"({"start": "S", "cst": {"S": {"t": "a", "r": "S"}}})", R"(has both "r" and "t")"},
        {R"({"start": "S", "cst": {"S": {"tokn": "a"}}})", R"(did you mean "token"?)"},
        {R"({"start": "S", "cst": {"S": {"p": "a"}}})", R"("p" must be an array, not a string)"},
        {R"({"start": "S", "cst": {"S": {"p": [], "children": {"x": "y"}}}})", "are indexes"},
        {R"({"start": "S", "cst": {"S": )" + repeated("[", 5000), "nested more than 256 levels"},
        {"{\"start\": \"\xE9\"}", "1:12: invalid UTF-8"},
    };
    for (const auto& [grammar, message] : cases) {
        CAPTURE(errors_of(grammar), message);
        CHECK(errors_of(grammar).find(message) != std::string::npos);
    }
}

TEST_CASE("only /body/flags is a regex") {
    const Program program =
        compile_rules(R"("S": {"p": ["/", "//", "/x/y/z", {"t": ["/a/"]}, "/B/i"], "ast": 1})");
    CHECK(parse(program, "////x/y/z/a/b") == "1");
}

TEST_CASE("an expected set is short, sorted and free of whitespace") {
    const Program program = compile_rules(R"x(
        "S": [{"r": "Gap"}, {"u": ["zebra", {"r": "Number"}, {"t": ["b", "a"]}, {"r": "Call"}]},
              {"l": {"u": [" ", "\n"]}}, ";", {"u": ["\n", "/[x-z]/"]}],
        "Gap": {"l": {"u": ["/\\s/", "/#.*/"]}, "ast": null},
        "Number": "/\\d+/",
        "Call": {"p": ["(", {"r": "Number"}, ")"], "description": "a call"})x");
    CHECK(parse(program, " what") == R"(1: expected "a", "b", "zebra", Number or a call, found "what")");
    CHECK(parse(program, "(1") == R"x(2: expected ")", found end of input)x");
    CHECK(parse(program, "1 ?") == R"(2: expected ";", found "?")");
    CHECK(parse(program, "1;?") == R"(2: expected "\n" or /[x-z]/, found "?")");

    std::string keywords;
    for (int i = 10; i < 40; ++i)
        keywords += "\"k" + std::to_string(i) + "\",";
    CHECK(parse(compile_rules(R"("S": {"t": [)" + keywords + "]}"), "")
              .ends_with(R"("k20" or 19 more, found end of input)"));
}

TEST_CASE("the jit-parser dialect drops bare terminals and nulls before indexing") {
    const std::string rules =
        R"x("S": {"p": ["(", {"t": "n", "ast": [null]}, {"r": "W"}, ")"], "type": "Other",
                                       "children": {"0": "first"}}, "W": "w")x";
    CHECK(parse(compile_rules(rules, R"("dialect": "jit-parser")"), "(nw)") ==
          R"({"type":"S","first":{"type":"W","raw":"w"}})");
    CHECK(parse(compile_rules(rules), "(nw)") == R"({"type":"Other","first":{"type":"Text","raw":"("}})");
}

TEST_CASE("a grammar in an unknown notation is told which are read") {
    CHECK_THAT(test::errors_of("start: WORD+ { return 1; }"),
               Catch::Contains("Ohm (.ohm), parsuna (.parsuna)"));
    CHECK_THAT(test::errors_of(R"({"start": S})"), !Catch::Contains("Ohm"));
}
