#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

Program ohm(const std::string& text, CompileOptions options = {}) {
    options.syntax = Syntax::ohm;
    return compile(text, options);
}

bool matches(const std::string& rules, std::string_view input) {
    return static_cast<bool>(Parser(ohm("G {\n" + rules + "\n}")).recognize(input));
}

} // namespace

TEST_CASE("Ohm's static errors name their cause and place") {
    const std::pair<std::string, std::string> cases[] = {
        {R"(G { s = "a" "b" | "c" })",
         R"(1:19: rule "s" has alternatives of inconsistent arity: expected 2, got 1)"},
        {"G { s = digti }", R"(1:9: rule "digti" is not declared in grammar G; did you mean "digit"?)"},
        {"G { s = any\n s = any }", R"(2:2: duplicate declaration of rule "s")"},
        {R"(G { digit = "1" })", R"(1:5: duplicate declaration of rule "digit", which G inherits)"},
        {"G { s := any }", R"(1:5: cannot override rule "s")"},
        {"G { s += any }", R"(1:5: cannot extend rule "s")"},
        {"G { s = listOf<any> }", "1:9: wrong number of arguments"},
        {"G { listOf<a> := a }", "1:5: wrong number of parameters"},
        {"G { s<a, a> = a }", "1:5: duplicate parameter name"},
        {"G { s = f<any any>\n f<a> = a }", "1:11: an argument of rule \"f\" must have arity 1"},
        {"G { s<a> = a<any> }", "1:12: the parameter \"a\" cannot be given arguments"},
        {"G { S = #T\n T = any }", R"(1:10: cannot apply syntactic rule "T" in a lexical context)"},
        {"G { s = applySyntactic<any> }", "1:9: the argument of applySyntactic must be"},
        {"G { S = applySyntactic<S> }", "1:9: applySyntactic is not needed"},
        {"G { s = caseInsensitive<any> }", "1:9: the argument of caseInsensitive must be a terminal"},
        {"G { s = f<\"\">*\n f<a> = a }", "1:9: the nullable expression f<\"\"> is not allowed inside *"},
        {"G { space := ... | ... }", R"(1:20: "..." can appear at most once)"},
        {R"(G { s = "\u{110000}" })", "1:10: invalid code point"},
        {R"(G { s = "ab".."c" })", "1:9: each end of a range"},
        {"G { s = any -- a | any }", "1:18: expected the end of the line"},
        {"G <: F {}",
         "1:6: grammar \"F\" is not declared; declare it earlier, or name its file with --include"},
        {"G { s = any } G {}", "1:15: duplicate declaration of grammar"},
        {"G {}", "1:1: grammar \"G\" defines no rule to start at"},
        {"G { s = f<any>\n f<a> = any f<(a | a)> }", "2:13: the arguments of rule \"f\" grow without end"},
        {"G { s = " + repeated("(", 5000), "1:110: this is nested more than 100 levels"},
    };
    for (const auto& [grammar, message] : cases) {
        const std::string errors = errors_of(grammar, {.syntax = Syntax::ohm});
        CAPTURE(errors, message);
        CHECK(errors.starts_with(message));
    }
}

TEST_CASE("Ohm terminals and built-in rules match what they should") {
    CHECK(matches(R"(s = "\\\"\'\b\f\n\r\t\x41\u00e9\u{1F600}\uD83D\uDE00")", "\\\"'\b\f\n\r\tAé😀😀"));
    CHECK(matches(R"(s = ("\x00".."\uFFFF")*)", "a😀"));
    CHECK(matches("s = lower upper letter unicodeNd unicodeZs hexDigit end", "éÉ漢٣\u2003f"));
    CHECK(matches("s = unicodeLu\n unicodeLu = \"!\"", "!"));
    CHECK(matches("s = \"<\" applySyntactic<P> \">\"\n P = any any", "< a b >"));
    CHECK(matches("S = \"a\" \"b\" \r\n spaces := \"-\"?", "--a-b-"));
    CHECK(!matches("S = \"a\" \"b\" \r\n spaces := \"-\"?", "a--b"));
}

TEST_CASE("Ohm grammars inherit across files, and any can be chosen") {
    const SourceFile base{"base.ohm", R"(Base { word = "a" })"},
        middle{"middle.ohm", R"(Middle <: Base { word += "b" })"};
    const std::string text = R"(Top <: Middle { word := "c" | ... | "d" } Other { s = "e" })";
    const Program top = ohm(text, {.grammar = "Top", .includes = {middle, base}});
    for (const char* word : {"a", "b", "c", "d"})
        CHECK(Parser(top).recognize(word));
    CHECK(Parser(ohm(text, {.includes = {base, middle}})).recognize("e"));
    CHECK(Parser(ohm(text, {.start = R"(ListOf<s, ";">)", .includes = {base, middle}})).recognize("e ; e"));
}

TEST_CASE("skipped spaces are in the tree only on request") {
    const Program program = ohm(R"(G { S = "a" "b"? })");
    CHECK(outline(Parser(program).parse_tree(" a b").root) ==
          "S 1..4\n  Text 1..2 \"a\"\n  List 3..4\n    Text 3..4 \"b\"");
    CHECK(outline(Parser(program, {.trivia = true}).parse_tree("a ").root) == R"(S 0..2
  Text 0..1 "a"
  List 1..1
  spaces 1..2 (trivia)
    List 1..2 (trivia)
      space 1..2 (trivia)
        Text 1..2 " " (trivia))");
}

TEST_CASE("an AST file gives a grammar of any notation its values") {
    const Program query = compile_file(source_path("grammars/query.ohm"),
                                       {.ast = read_source(source_path("grammars/query.ast.json"))});
    CHECK(
        parse(query, "not a.b >= -1.5 or (c in [\"x\\n\", null] and d != true) # done") ==
        R"({"or":[{"not":{"field":"a.b","test":">=","value":-1.5}},)"
        R"({"and":[{"field":"c","test":"in","value":["x\n",null]},{"field":"d","test":"!=","value":true}]}]})");
    CHECK(parse(query, "a < ") == "4: expected a value, found end of input");

    const std::string json = R"({"start": "S", "cst": {"S": {"r": "N"}, "N": {"t": "1", "ast": 1}}})";
    CHECK(parse(compile(json, {.ast = SourceFile{"a", R"({"N": 2, "S": ["$", "/children"]})"}}), "1") ==
          "[2]");
    CHECK(errors_of(json, {.ast = SourceFile{"a", R"({"n": 2})"}}) ==
          R"(a:1:2: unknown rule "n"; did you mean "N"?)");
}

TEST_CASE("the case of a rule's first letter decides whether it skips spaces, beyond ASCII too") {
    CHECK(matches(R"(Été = "e" "e")", "e e"));
    CHECK(!matches(R"(été = "e" "e")", "e e"));
    CHECK(matches(R"(été = "e" /* a comment */ "e")", "ee"));
}

TEST_CASE("a case is given the parameters of its rule") {
    const std::string rules = "s = p<\"a\">  p<x> = x x -- two\n | x -- one";
    CHECK(matches(rules, "aa"));
    CHECK(matches(rules, "a"));
    CHECK(!matches(rules, "ab"));
}

TEST_CASE("arguments that differ only in an operator make different rules") {
    const std::string rules = R"(s = p<"a"*> p<&"b"> p<(~"b" any)>? p<"b"> p<"a">  p<x> = x)";
    CHECK(matches(rules, "aaba"));
    CHECK(!matches(rules, "aabaa"));
}

TEST_CASE("a rule with the name of a default type is all that the name stands for") {
    const std::string grammar = R"(G { S = Text List "c"*  Text = "a"  List = "b" })";
    CompileOptions options{.syntax = Syntax::ohm};
    options.ast = SourceFile{"", R"({"S": ["$", "/children"], "Text": 1, "List": 2})"};
    CHECK(parse(compile(grammar, options), "abc") ==
          R"([1,2,{"type":"List","children":[{"type":"Text","raw":"c"}]}])");
    options.ast.reset();
    options.keep = {"Text", "List"};
    CHECK(parse(compile(grammar, options), "abc") ==
          R"({"type":"S","children":[{"type":"Text","raw":"a"},{"type":"List","raw":"b"}]})");
}
