#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

TEST_CASE("negative zero keeps its sign, unless it is written as an integer") {
    CHECK(parse(compile_file(source_path("grammars/json.json")), "[-0.0, -0.00e3, -0e0, -1e-999, 0.0, -0]") ==
          "[-0.0,-0.0,-0.0,-0.0,0.0,0]");
    CHECK(
        parse(
            compile_rules(
                R"("S": {"t": "-0.0", "ast": ["push", [], -0.0, ["num", ["trim", ["$", "/raw"]]], ["str", -0.0]]})"),
            "-0.0") == R"([-0.0,-0.0,"0"])");
}

TEST_CASE("in the jit-parser dialect, forwarding the first of no children gives null") {
    const std::string rules =
        R"("S": {"p": [{"l": "a", "ast": ["$", "/children/0"]}, {"t": "b", "ast": 1}], "ast": ["$", "/children"]})";
    CHECK(parse(compile_rules(rules, R"("dialect": "jit-parser")"), "aab") == "[1]");
    CHECK(parse(compile_rules(rules), "b").ends_with(R"(there is nothing at "/children/0")"));
}

TEST_CASE("a failed expression is placed at the start of its node") {
    const std::string node = GENERATE(
        R"({"p": ["a", "b"], "ast": ["throw", "no"]})", R"({"t": "/a *b/", "ast": ["/", 1, 0]})",
        R"({"p": ["a", "b"], "ast": ["sqrt", -1]})", R"({"p": ["a", "b"], "ast": ["$", "/children/7"]})",
        R"({"operand": "a", "operators": [{"postfix": "b", "ast": ["throw", "no"]}]})",
        R"({"u": [{"p": [{"r": "A"}, "b"], "ast": ["throw", "no"]}, "a"], "ast": ["$", "/children/0"]})");
    const std::string rules =
        R"("S": {"p": ["x", {"r": "A"}, "z"], "ast": ["$", "/children/1"]}, "A": )" + node;
    CAPTURE(node);
    CHECK(parse(compile_rules(rules), "xabz").starts_with("1: the AST expression"));
    CHECK(parse(compile_rules(rules, R"("trivia": {"leading": "/ */"})"), "x  a b z")
              .starts_with("3: the AST expression"));
}

TEST_CASE("an error that is thrown inside a character is placed at its start") {
    const Program program = compile_rules(R"("S": {"t": "aéb", "ast": ["throw", "bad", 2]})");
    CHECK(Parser(program).parse_value("aéb").errors.at(0).offset == 1);
}

TEST_CASE("an error that is thrown at a skipped child is placed at the node") {
    const Program program = compile_rules(R"("S": ["x", {"r": "T"}],
        "T": {"p": ["a", {"t": "b", "ast": null}], "ast": ["throw", "bad", "/children/1"]})");
    CHECK(parse(program, "xab") == "1: bad");
}

TEST_CASE("an earlier version of a large object keeps its members after an edit") {
    const Program program = compile_rules(R"("S": {"l": {"t": "/[a-z]/", "ast": ["$", "/raw"]}, "ast":
        ["let", "old", ["reduce", ["$", "/children"], {}, "all", "key", ["o.set", ["$", "all"], ["$", "key"], 1]],
                "new", ["o.set", ["$", "old"], "a", 2],
         ["push", [[]], ["[]", ["$", "old"], "a"], ["[]", ["$", "new"], "a"]]]})");
    CHECK(parse(program, "abcdefghijklmnopqrstuvwxyz") == "[1,2]");
}
