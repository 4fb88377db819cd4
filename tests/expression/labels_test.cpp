// Labels whose children have no fixed places, as pest's tags and parsuna's labels have not.
#include "compiler/load.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

// The rules or tokens `a` and `b` give their texts. Left recursion is tried as a loop and as a growing seed.
std::string labelled_value(Syntax syntax, const std::string& rules, std::string_view input,
                           const std::string& expressions = "") {
    const bool is_pest = syntax == Syntax::pest;
    const std::string text =
        rules + (is_pest ? R"( A = { "a" } B = { "b" })" : " A = 'a'; B = 'b'; ?W = ' ';");
    const CompileOptions options{
        .syntax = syntax,
        .ast = SourceFile{"", "{" + expressions + R"("A": ["$", "/raw"], "B": ["$", "/raw"]})"}};
    const compiler::ir::Grammar grammar = compiler::load("", text, options).grammar;
    std::string value = parse(compiler::make_program(grammar), input);
    CHECK(parse(compiler::make_program(grammar, {.left_recursion_loops = false}), input) == value);
    return value;
}

} // namespace

TEST_CASE("a label is a child, null or an array, and the other children stay") {
    const auto value = [](auto... arguments) { return labelled_value(Syntax::pest, arguments...); };
    CHECK(value("s = { A* ~ #x = B }", "aab") == R"({"type":"s","x":"b","children":["a","a"]})");
    CHECK(value("s = { #x = A? ~ #y = B* }", "b") == R"({"type":"s","x":null,"y":["b"]})");
    CHECK(value("s = { #x = A? ~ #y = B* }", "") == R"({"type":"s","x":null,"y":[],"raw":""})");
    CHECK(value("s = { #x = A | #x = B }", "b") == R"({"type":"s","x":"b"})");
    CHECK(value("s = { #x = (A ~ #y = B ~ A) }", "aba") == R"({"type":"s","x":["a","a"],"y":"b"})");
    CHECK(value("s = { #x = t } t = _{ A ~ #y = B ~ t? }", "abab") ==
          R"({"type":"s","x":["a","a"],"y":["b","b"]})");
    CHECK(value("s = { #x = A ~ A | #y = A ~ B }", "ab") ==
          R"({"type":"s","x":null,"y":"a","children":["b"]})");
    CHECK(value("s = { #type = A ~ #children = B ~ A }", "aba") == R"({"type":"a","children":["b","a"]})");
    CHECK(value(R"(s = { #x = A+ } COMMENT = { "#" })", "a#a") ==
          R"({"type":"s","x":["a","a"],"children":[{"type":"COMMENT","raw":"#"}]})");
    CHECK(value("s = { #x = s ~ #y = B | A }", "ab") ==
          R"({"type":"s","x":{"type":"s","x":null,"y":null,"children":["a"]},"y":"b"})");
    CHECK(value("s = _{ #x = s ~ B | #y = A }", "abb") ==
          R"({"type":"s","x":["b"],"y":"a","children":["b"]})");
}

TEST_CASE("expressions read labels") {
    const auto value = [](const std::string& expression, const std::string& more = "") {
        return labelled_value(Syntax::pest, "s = { #x = t? ~ A ~ #y = B* } t = { #z = B }", "babb",
                              R"("s": )" + expression + "," + more);
    };
    CHECK(value(R"(["$", "/x/z"])") == R"("b")");
    CHECK(value(R"(["$", "/y"])") == R"(["b","b"])");
    CHECK(value(R"(["$", "/children/1"])") == R"("a")");
    CHECK(value(R"(["$", ["cat", "/", "y"]])") == R"(["b","b"])");
    CHECK(value(R"(["$", "/y"])", R"("t": 7,)") == R"(["b","b"])");
    CHECK(value(R"(["$", "/x"])", R"("t": null,)") == "null");
    CHECK(value(R"(["throw", "no", "/y"])") == "2: no");
}

TEST_CASE("parsuna's labels") {
    const auto value = [](auto... arguments) { return labelled_value(Syntax::parsuna, arguments...); };
    CHECK(value("s = x:A (B x:A)* y:B?;", "a b a b") ==
          R"({"type":"s","x":["a","a"],"y":"b","children":["b"]})");
    CHECK(value("s = _f x:(A | B); _f = y: A;", "ab") == R"({"type":"s","x":"b","y":"a"})");
    CHECK(value("s = B x:e B; e = A?;", "b  b ", R"("s": ["$", "/x/pos"],)") == "1");
    CHECK(errors_of("s = A; A = x:'a';", {.syntax = Syntax::parsuna}).find("1:12: a token has no children") !=
          std::string::npos);
}
