// What the author of a wrong grammar is told, in each notation.
#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

// "column: message" of each error, a line each.
std::string complaints(const std::string& grammar, const CompileOptions& options = {}) {
    std::string all;
    try {
        compile(grammar, options);
    } catch (const GrammarError& refusal) {
        for (const Error& error : refusal.errors())
            all += (all.empty() ? "" : "\n") + std::to_string(error.column) + ": " + error.message;
    }
    return all;
}

// The node starts at column 1.
std::string with_start_node(const std::string& node) {
    return "{\"start\": \"S\", \"cst\": {\"S\":\n" + node + "}}";
}

} // namespace

TEST_CASE("a syntax error in an Ohm grammar has its place and reason") {
    const auto [grammar, expected] = GENERATE(table<std::string, std::string>({
        {R"(G { a = "x" /* y })", "13: this comment is not closed"},
        {R"(G { a "x" })", R"(7: expected "=", ":=" or "+=", found "\"")"},
        {"G { a = ... }", R"(9: "..." stands for an inherited body, so it needs ":=")"},
        {"G { a = ~ }", R"(11: expected an expression, found "}")"},
        {R"(G { a = "\q" })",
         R"(10: invalid escape; there are \\ \" \' \b \f \n \r \t \xHH \uHHHH and \u{H})"},
        {"G { a = \"x\n\" }", "9: this terminal is not closed on its line"},
        {R"(G { a = "a".. })", R"(15: expected the terminal that ends the range, found "}")"},
        {R"(Gram { a = "x" } H <: Grem { })", R"(23: grammar "Grem" is not declared; did you mean "Gram"?)"},
    }));
    CHECK(complaints(grammar, {.syntax = Syntax::ohm}) == expected);
}

TEST_CASE("a syntax error in a pest grammar has its place and reason") {
    const auto [grammar, expected] = GENERATE(table<std::string, std::string>({
        {R"(a = { "x"{} })", R"(11: expected a number, found "}")"},
        {"a = { 'a'..z }", R"(12: expected a character such as 'z', found "z")"},
        {"a = { 'ab'..'z' }",
         "7: single quotes hold one character of a range; other text goes in double quotes"},
        {"a = { ^x }", R"(8: expected a string, found "x")"},
        {"a = { ^x }\nb = { ^y }", "8: expected a string, found \"x\"\n8: expected a string, found \"y\""},
    }));
    CHECK(complaints(grammar, {.syntax = Syntax::pest}) == expected);
}

TEST_CASE("a syntax error in a parsuna grammar has its place and reason") {
    const auto [declaration, expected] = GENERATE(table<std::string, std::string>({
        {"A = 'a' -> hide;", R"(12: the action "hide" is unsupported; there is only "skip")"},
        {"A = !;", R"(6: expected a character to negate, found ";")"},
        {"A = 'a'..z;", R"(10: expected a character such as 'z', found "z")"},
        {"A = 'ab';", "5: single quotes hold exactly one character; longer text goes in double quotes"},
        {"A = \"a\n\";", "5: this literal is not closed on its line"},
        {R"(A = "\u{D800}";)", "6: this escape is not a Unicode character"},
        {"_1 = A; A = 'a';", "1: a name needs a first letter, whose case tells a token from a rule"},
    }));
    CHECK(complaints(declaration + " s = A;", {.syntax = Syntax::parsuna}) == expected);
}

TEST_CASE("a wrong node of a JSON Grammar has its place and reason") {
    const auto [node, expected] = GENERATE(table<std::string, std::string>({
        {R"({"r": 1})", R"(7: "r" must be a string, not a number)"},
        {R"({"l": "a", "sync": [""]})", R"(21: the entries of "sync" must be strings that are not empty)"},
        {R"({"operand": "a", "operators": 1})", R"(31: "operators" must be an array, not a number)"},
        {R"({"operand": "a", "operators": [{"prefix": "-", "infix": "+"}]})",
         R"(32: a level of operators has exactly one of "prefix", "infix" and "postfix")"},
        {R"({"t": 1})", R"(7: "t" must be a string or an array of strings, not a number)"},
        {R"({"t": ["a", null]})", R"(13: the entries of "t" must be strings, not null)"},
        {R"({"p": ["a"], "children": {"0": 1}})", "32: a child's name must be a string, not a number"},
        {R"("a"}} {{)", "7: invalid JSON: there is more text after the value"},
    }));
    CHECK(complaints(with_start_node(node)) == expected);
}

TEST_CASE("a grammar that would compile to too much code is refused") {
    CHECK(complaints(with_start_node(R"({"operand": "a", "operators": [)" +
                                     repeated(R"({"infix": "+"},)", 101) + "]}")) ==
          "31: there are more than 100 levels of operators");

    std::string heirs = "G0 { a = \"x\" }\n";
    for (int level = 1; level <= 102; ++level)
        heirs += "G" + std::to_string(level) + " <: G" + std::to_string(level - 1) + " {}\n";
    CHECK_THAT(complaints(heirs, {.syntax = Syntax::ohm}),
               Catch::StartsWith("1: this grammar inherits through more than 100 others"));

    std::string fragments = "_F0 = 'a';\n";
    for (int level = 1; level <= 600; ++level)
        fragments += "_F" + std::to_string(level) + " = ('b' _F" + std::to_string(level - 1) + ")?;\n";
    CHECK_THAT(complaints(fragments + "A = 'c' _F600; s = A;", {.syntax = Syntax::parsuna}),
               Catch::Contains("is too large with its fragments inlined"));
}

TEST_CASE("an option that does not fit the grammar is reported") {
    CHECK(complaints(R"(G { a = "x" })", {.syntax = Syntax::ohm, .start = "a b"}) ==
          R"(3: expected nothing more, found "b")");
    CHECK(complaints(R"(Gram { a = "x" })", {.syntax = Syntax::ohm, .grammar = "Grem"}) ==
          R"(1: grammar "Grem" is not declared; did you mean "Gram"?)");
    CHECK(complaints(R"(item = { "x" })", {.syntax = Syntax::pest, .start = "itme"}) ==
          R"(1: unknown start rule "itme"; did you mean "item"?)");
    CHECK(complaints("A = 'a'; item = A;", {.syntax = Syntax::parsuna, .start = "itme"}) ==
          R"(1: cannot start at "itme", which is not a public rule; did you mean "item"?)");
    CHECK(complaints(R"(a = { "x" })", {.syntax = Syntax::pest, .grammar = "G"}) ==
          "1: --grammar and --include are for Ohm, and this is not read as Ohm");
}

TEST_CASE("a wrong AST file is reported") {
    const auto with_ast = [](const std::string& ast) {
        return complaints(with_start_node(R"("a")"), {.ast = SourceFile{"ast.json", ast}});
    };
    CHECK(with_ast("[]") == "1: an AST file is an object that maps rule names to expressions, not an array");
    CHECK(with_ast(R"({"S": 1, "S": 2})") == R"(10: the expression for "S" is defined twice)");
}
