// A `throw` is a check on the input, so it runs whether or not anything reads its node.
#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;

TEST_CASE("a throw runs even if nothing reads its node") {
    const std::string digit =
        R"("D": {"t": "/\\d/", "ast": ["?", ["==", ["$", "/raw"], "9"], ["throw", "too large"], 1]})";
    const std::string trivia = GENERATE("", R"("trivia": {"trailing": "/ */"})");
    const std::string body =
        GENERATE(R"({"l": {"r": "D"}})", R"([{"r": "D"}, {"r": "D"}, {"r": "D"}])",
                 R"({"l": {"r": "D"}, "ast": null})", R"({"l": "/\\d/", "sep": {"r": "D"}})",
                 R"({"token": {"l": {"r": "D"}}})",
                 R"({"token": [{"token": [{"r": "D"}, {"r": "D"}]}, "3"], "ast": null})",
                 R"({"u": [[{"r": "Body"}, {"r": "D"}], {"r": "D"}]})",
                 R"({"u": [[{"opt": "-"}, {"r": "Body"}, {"r": "D"}], {"r": "D"}]})",
                 R"({"operand": "/\\d/", "operators": [{"infix": {"r": "D"}}]})");
    CAPTURE(body, trivia);
    const Program program = test::compile_rules(
        R"("S": {"p": ["<", {"r": "Body"}, ">"], "ast": ["$", "/raw"]}, "Body": )" + body + ", " + digit,
        trivia);
    CHECK(test::parse(program, "<123>") == "\"<123>\"");
    CHECK(test::parse(program, "<193>") == "2: the AST expression of D failed: too large");
}

TEST_CASE("a throw does not run in what is no part of the match") {
    const Program program = test::compile_rules(R"(
        "S": {"p": [{"and": {"r": "No"}}, {"u": [[{"r": "No"}, "!"], "a"]}], "ast": 1},
        "No": {"t": "a", "ast": ["throw", "no"]})");
    CHECK(test::parse(program, "a") == "1");
    CHECK(test::parse(program, "a!") == "0: the AST expression of No failed: no");
}
