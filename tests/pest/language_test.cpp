#include "compiler/unicode/properties.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"
#include "tests/support/shell.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

const std::string spaces = R"( WHITESPACE = _{ " " })";

Program pest(const std::string& text) {
    return compile(text, {.syntax = Syntax::pest});
}

// A leaf is shown with its text.
std::string pairs_below(Node node) {
    std::string text(node.type());
    if (node.is_terminal())
        return text + "<" + std::string(node.raw()) + ">";
    text += "(";
    for (const Node child : node.children())
        text += pairs_below(child);
    return text + ")";
}

std::string pairs(const Program& program, std::string_view input, ParseOptions options = {.prefix = true}) {
    Parser parser(program, options);
    const TreeResult result = parser.parse_tree(input);
    return result.root ? pairs_below(result.root) : "no";
}

struct PairsCase {
    std::string grammar;
    std::string input;
    std::string wanted;
};

void check_pairs(std::initializer_list<PairsCase> cases) {
    for (const auto& [grammar, input, wanted] : cases) {
        CAPTURE(grammar, input);
        const Program program = pest(grammar);
        for (const Engine engine : {Engine::interpreter, Engine::native})
            CHECK(pairs(program, input, {.prefix = true, .engine = engine}) == wanted);
    }
}

} // namespace

TEST_CASE("pest's repetitions keep the spaces that their unrolled forms would") {
    const auto rule = [](const std::string& body) { return "s = { " + body + " }" + spaces; };
    check_pairs({{rule(R"("x"*)"), "x x y", "s<x x>"},
                 {rule(R"("x"+)"), "x y", "s<x >"},
                 {rule(R"("x"+)"), "x x y", "s<x x>"},
                 {rule(R"("x"{2})"), "x x x", "s<x x>"},
                 {rule(R"("x"{2,})"), "x x y", "s<x x >"},
                 {rule(R"("x"{2,})"), "x y", "no"},
                 {rule(R"("x"{1,3})"), "x x y", "s<x x >"},
                 {rule(R"("x"{1,3})"), "x x x x", "s<x x x>"},
                 {rule(R"("x"{,2})"), " x x", "s< x>"},
                 {rule(R"("x"{,2} ~ "y")"), " x x y", "no"},
                 {rule(R"("x"* ~ "y")"), " y", "s< y>"},
                 {rule(R"(!"y" ~ "x")"), " x", "s< x>"},
                 {rule(R"(("x" ~ ",")* ~ "x")"), "x , x ,", "s<x , x>"},
                 {R"(s = @{ ("x" ~ ",")* ~ "x" })", "x,x,", "no"},
                 {R"(s = { e? ~ e{,2} } e = { "x"? })", "", "s(e<>e<>e<>)"}});
}

TEST_CASE("a pest rule inherits its caller's atomicity") {
    const std::string rules = R"( p = { l ~ l } l = { 'a'..'z' } c = ${ p } n = !{ p })" + spaces;
    check_pairs({{"s = { p ~ c }" + rules, "a b cd", "s(p(l<a>l<b>)c(p(l<c>l<d>)))"},
                 {"s = { c }" + rules, "a b", "no"},
                 {"s = @{ p ~ EOI }" + rules, "ab", "s<ab>"},
                 {"s = @{ p ~ n ~ p }" + rules, "abc def", "s(n(p(l<c>l<d>)))"},
                 {"s = _{ l? }" + rules, "1", "s<>"},
                 {"s = _{ l ~ s? }" + rules, "a b", "s(l<a>l<b>)"},
                 {R"(s = { "a" ~ "b" } COMMENT = { "#" })" + spaces, "a # #b", "s(COMMENT<#>COMMENT<#>)"},
                 {R"(s = { "a" ~ "b" } COMMENT = _{ "#" ~ t } t = ${ "t" })", "a#tb", "s(t<t>)"},
                 {R"(s = { "a" ~ "b" } COMMENT = _{ "--" } WHITESPACE = { "-" })", "a--b",
                  "s(WHITESPACE<->WHITESPACE<->)"},
                 {R"(s = { ANY ~ (t | ANY) } t = { SOI ~ ANY })", "ab", "s<ab>"}});
}

TEST_CASE("pest's stack") {
    check_pairs(
        {{R"(s = { PEEK | POP | DROP })", "", "no"},
         {R"(s = { PUSH_LITERAL("é") ~ PUSH(ANY) ~ PEEK[..] ~ POP_ALL ~ !DROP })", "aéaaé", "s<aéaaé>"},
         {R"(s = { (PUSH_LITERAL("a") ~ "!")? ~ PEEK_ALL })", "a", "s<>"},
         {R"(s = { PUSH("a") ~ (DROP ~ "!")? ~ POP })", "aa", "s<aa>"},
         {R"(s = { PUSH("a") ~ DROP? ~ !DROP })", "a", "s<a>"},
         {R"(s = { PUSH("a")+ ~ DROP* ~ !DROP ~ EOI })", repeated("a", 300), "s(EOI<>)"},
         {R"(s = { PUSH("") ~ PUSH("a") ~ PUSH("") ~ p* } p = { POP })" + spaces, "a a", "s(p<>p<a>p<>)"},
         {R"(s = { PEEK_ALL* })", "a", "s<>"}});
    const Program bytes =
        compile(R"(s = { PUSH_LITERAL("\xFF") ~ POP })", {.syntax = Syntax::pest, .encoding = "bytes"});
    CHECK(pairs(bytes, "\xFF") == "s<\xFF>");
    const std::string stored = precompile({"g.pest", R"(s = { PUSH_LITERAL("ab") ~ POP })"});
    CHECK(pairs(load_program(stored), "abc") == "s<ab>");
}

TEST_CASE("left recursion works in pest") {
    check_pairs(
        {{R"(s = { s ~ "-" ~ n | n } n = { ASCII_DIGIT })" + spaces, "1 - 2 - 3", "s(s(s(n<1>)n<2>)n<3>)"},
         {R"(s = { n ~ n } n = @{ n ~ "0" | "1" })", "1001", "s(n<100>n<1>)"},
         {R"(s = _{ s ~ n | n } n = { ANY })", "ab", "s(n<a>n<b>)"}});
}

TEST_CASE("pest's Unicode rules are full names in capitals") {
    using compiler::unicode::set_named_in_capitals;
    for (const auto& [name, member, other] : {std::tuple{"CASED_LETTER", U'ж', U'漢'},
                                              {"OLD_ITALIC", U'\U00010300', U'a'},
                                              {"HYPHEN", U'-', U'—'},
                                              {"OTHER_ID_START", U'℘', U'a'},
                                              {"OTHER_MATH", U'^', U'+'}}) {
        const vm::CodePointSet set = set_named_in_capitals(name).value_or(vm::CodePointSet());
        CHECK(set.has(member));
        CHECK(!set.has(other));
    }
    for (const char* name : {"Letter", "L", "LATN", "XIDSTART", "SCRIPT", ""})
        CHECK(!set_named_in_capitals(name));
}

TEST_CASE("errors in a pest grammar name their cause and place") {
    const std::pair<std::string, std::string> cases[] = {
        {"// nothing", "1:1: the file defines no rule"},
        {R"(s = { "a" "b" })", R"(1:11: expected "~", "|" or "}", found "\"")"},
        {"s = { }\nt = { ) }", "1:7: expected an expression, found \"}\"\n2:7: expected an expression"},
        {"s = { 'a' }", R"(1:11: expected "..")"},
        {R"(s = { "\q" })", "1:8: invalid escape"},
        {R"(s = { "\u{D800}" })", "1:8: this escape is not a Unicode character"},
        {R"(s = { "a })", "1:7: this string is not closed"},
        {"/* /* */ s = { ANY }", "1:1: this comment is not closed"},
        {"s = { ANY{0} }", "1:10: this repeats at most 0 times"},
        {"s = { ANY{9999999999} }", "1:11: this number is above"},
        {"s = { PEEK[-0..] }", "1:13: expected a number above 0"},
        {"s = { ASCII_DIGT }", R"(1:7: unknown rule "ASCII_DIGT"; did you mean "ASCII_DIGIT"?)"},
        {"s = { ANY }\nPOP = { ANY }", R"(2:1: "POP" is a keyword)"},
        {"s = { ANY }\ns = { ANY }", R"(2:1: rule "s" is defined twice)"},
        {"s = { t+ } t = { ANY | EOI }", "1:7: what is repeated here can match nothing"},
        {"s = { ANY } COMMENT = { &ANY }", "1:25: COMMENT can match nothing"},
        {"s = { " + repeated("(", 100'000), "nested more than 100 levels"},
        {"s = { " + repeated("!", 100'000), "nested more than 100 levels"},
        {"s = { ANY" + repeated("+", 100'000), "more than 300 levels"},
    };
    for (const auto& [grammar, message] : cases) {
        const std::string errors = errors_of(grammar, {.syntax = Syntax::pest});
        CAPTURE(errors, message);
        CHECK(errors.find(message) != std::string::npos);
    }
    CHECK(errors_of("s = { t } t = _{ ANY }", {.syntax = Syntax::pest, .ast = SourceFile{"", R"({"t": 1})"}})
              .find("is silent") != std::string::npos);
}

TEST_CASE("pest grammars that would take exponential time or room do not") {
    const Program brackets =
        pest(R"g(s = { t ~ "+" ~ s | t ~ "-" ~ s | t } t = { "(" ~ s ~ ")" | "1" })g" + spaces);
    for (const std::size_t depth : {100, 1000}) {
        Parser parser(brackets, {.limits = {.max_steps = 100 * depth}, .engine = each_engine()});
        CHECK(parser.parse_tree(repeated("( ", depth) + "1" + repeated(" )", depth)));
    }
    CHECK(pairs(pest(R"(s = { "a")" + repeated("+", 40) + "}" + spaces), "a a") == "s<a a>");
}

TEST_CASE("pest's tokens in errors, recovery and trivia") {
    const Program json = compile_file(source_path("bench/pest/json.pest"));
    CHECK(parse(json, "[1 2]") == R"(3: expected "," or "]", found "2")");
    CHECK(parse(json, "[1,]") ==
          R"(3: expected "[", "false", "null", "true", "{", number or string, found "]")");
    CHECK(pairs(json, "[1, ?, []]", {.recover = true}) == "document(array(number<1>Error<?>array<[]>)EOI<>)");
    CHECK(pairs(json, " 1", {.trivia = true}) == "document(WHITESPACE< >number<1>EOI<>)");
}

TEST_CASE("the workbench shows a pest rule once, however it is used") {
    const Shell shell;
    shell.write("g.pest", R"(s = { pair ~ token } token = @{ pair } pair = { ("a" | "b")+ ~ "." })" + spaces);
    shell.write("in", "a b . a.");
    CHECK(shell.run("pegvm check g.pest").out == "g.pest: 0 errors, 0 warnings\n");
    CHECK(shell.run("pegvm dump g.pest --as ebnf | grep -c '^pair'").out == "1\n");
    CHECK(shell.run("pegvm profile g.pest in | awk 'NF == 8 && $8 == \"pair\" { print $2 }'").out == "2\n");
    CHECK(shell.run("pegvm trace g.pest in | grep -c '\"[.]\" 1:. matched'").out == "2\n");
    CHECK(shell.run("pegvm generate g.pest --count 20 --output raw | pegvm run g.pest --lines | wc -l").out ==
          "20\n");
    shell.write("g.pest.corpus", "===\nboth\n===\na b . a.\n---\n");
    CHECK(shell.run("pegvm test g.pest --update 2>&1").out.find("4 of 4 rules and 2 of 2 alternatives") !=
          std::string::npos);
}

TEST_CASE("pest's default start is the first rule that is not skipped") {
    check_pairs({{spaces + R"( COMMENT = _{ "#" } s = { "a" ~ "b" })", "a #b", "s<a #b>"},
                 {R"(COMMENT = { "#" })", "#", "COMMENT<#>"}});
}
