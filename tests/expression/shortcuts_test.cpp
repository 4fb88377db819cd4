// What the compiler leaves out of AST code must not show in a value.
#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

TEST_CASE("a value that holds a part twice at each level ends in the step limit") {
    const std::string doubling =
        GENERATE(R"(["push", [], ["$", "/in"], ["$", "/children/1"]])",
                 R"({"a": ["push", [], ["$", "/in/a", 1], ["$", "/in", 1]]})",
                 R"(["push", [], ["$", "/children"], ["$", "/in"]])",
                 R"(["let", "x", ["push", [], ["$", "/in"]], ["push", [], ["$", "x/0"], ["$", "x/0"]]])",
                 R"(["map", [[1, 2]], "i", ["$", "/in"]])",
                 R"(["reduce", [[1]], ["$", "/in"], "all", "i", ["push", [], ["$", "all"], ["$", "all"]]])",
                 R"(["push", [], ["?", true, ["$", "/in"], 0], ["||", false, ["$", "/in"]]])",
                 R"(["push", [], ["$", ""], ["$", "/in"]])",
                 R"(["push", [], ["$", ["cat", "/", "in"]], ["$", "/in"]])");
    const Program program = compile_rules(R"("S": {"u": [{"p": ["(", {"r": "S", "as": "in"}], "ast": )" +
                                          doubling + R"(}, "x"], "ast": ["$", "/children/0"]})");
    CHECK(Parser(program, {.limits = {.max_steps = 100'000}}).parse_value(repeated("(", 60) + "x").status ==
          Status::limit_reached);
}

TEST_CASE("a child of which one member is read gives that member") {
    const auto value_of = [](const std::string& ast) {
        return parse(
            compile_rules(
                R"("S": {"p": [{"l": {"t": "/\\d/", "ast": 1}, "sep": ",", "as": "list"}, {"t": "/[a-z]+/", "as": "word"}], "ast": )" +
                ast + "}"),
            "1,2ab");
    };
    CHECK(value_of(R"(["push", [], ["$", "/list/children"], ["$", "/word/raw"]])") == R"([[1,1],"ab"])");
    CHECK(value_of(R"(["push", [], ["$", "/list/children/1"], ["$", "/children/0/children/2", "none"]])") ==
          R"([1,"none"])");
    CHECK(
        value_of(
            R"(["push", [], ["$", "/list/children"], ["$", "/list/type"], ["$", "/word/raw"], ["$", "/word"]])") ==
        R"([[1,1],"List","ab",{"type":"Text","raw":"ab"}])");
    CHECK(value_of(R"(["push", [], ["$?", "/word/children"], ["$?", "/list/raw"], ["$?", "/word/raw"]])") ==
          "[false,false,true]");
}

TEST_CASE("a node whose children are replaced is as if it had been edited") {
    const auto value_of = [](const std::string& key, Positions positions) {
        Parser parser(
            compile_rules(R"("S": {"p": ["a"], "ast": ["o.set", ["o.del", ["$", ""], "children"], )" + key +
                          R"(, 1, "z", ["$", "/no", null]]})"),
            {.positions = positions});
        return to_json(parser.parse_value("a").value);
    };
    for (const Positions positions : {Positions::bytes, Positions::none})
        for (const std::string key : {"\"k\"", "\"type\"", "\"z\"", "\"children\""})
            CHECK(value_of(key, positions) == value_of("[\"cat\", " + key + ", \"\"]", positions));
    CHECK(value_of("\"k\"", Positions::bytes) == R"({"type":"S","pos":0,"end":1,"k":1,"z":null})");
}

TEST_CASE("trimmed text over bytes is widened wherever it lies") {
    const Program program = compile_rules(
        R"("S": {"p": [{"t": "/[^;]*/", "ast": ["trim", ["$", "/raw"], " \t"]}, "/[^]*/"], "ast": ["$", "/children/0"]})",
        R"("input": "bytes")");
    for (const std::size_t rest : {0, 40, 3000}) {
        CHECK(parse(program, " \ta b\xE9 ;" + repeated("x", rest)) == R"("a bé")");
        CHECK(parse(program, "  ;" + repeated("\xE9", rest)) == R"("")");
    }
}
