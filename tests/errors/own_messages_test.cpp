#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

std::string outcome_in(Syntax syntax, const std::string& grammar, std::string_view input) {
    return parse(compile(grammar, {.syntax = syntax}), input);
}

} // namespace

TEST_CASE("PEG: an outer error_message does not hide an inner one") {
    const std::string pair = "Pair <- Key ':' Value {error_message 'pair'}\nKey <- [a-z]+ {error_message "
                             "'key'}\nValue <- [0-9]+ {error_message 'value'}";
    CHECK(outcome_in(Syntax::peg, pair, "a:b") == "2: value");
    CHECK(outcome_in(Syntax::peg, pair, "1") == "0: key");
    CHECK(outcome_in(Syntax::peg, pair, "a;1") == "0: pair");
    const std::string token = "S <- Text\nText <- <'(' [a-z]* Close>\nClose <- ')' {error_message 'not %c'}";
    CHECK(outcome_in(Syntax::peg, token, "(ab]") == "0: not ]");
}

TEST_CASE("PEG: labels and messages count inside %whitespace") {
    const std::string word = GENERATE("Word <- <[a-z]+>", "Word <- <[a-z]+> {error_message 'word'}",
                                      "Word <- [a-z]+ {no_whitespace}");
    const std::string start =
        "S <- Word+\n" + word + "\n%whitespace <- (' ' / Comment)*\nComment <- '/*' (!'*/' .)* '*/'";
    const std::string labelled = start + "^open\nopen <- '' {error_message 'open'}",
                      worded = start + " {error_message 'broken'}";
    CAPTURE(word);
    CHECK(outcome_in(Syntax::peg, labelled, "ab /* cd") == "8: open");
    CHECK(outcome_in(Syntax::peg, labelled, "/* cd") == "5: open");
    CHECK(outcome_in(Syntax::peg, labelled, "ab /**/ cd").starts_with('{'));
    CHECK(outcome_in(Syntax::peg, worded, "ab /* cd") == "3: broken");
    CHECK_THAT(outcome_in(Syntax::peg, worded, "ab ?"),
               Catch::StartsWith("3: ") && !Catch::Contains("broken"));
}

TEST_CASE("an unclosed comment is pointed at in pest and in PEG") {
    for (const auto& [syntax, grammar] :
         {std::pair{
              Syntax::pest,
              R"(s = { "a"* ~ EOI } WHITESPACE = _{ " " } COMMENT = _{ "/*" ~ (!"*/" ~ ANY)* ~ "*/" })"},
          {Syntax::pest,
           R"(s = { "a"* ~ EOI } WHITESPACE = _{ " " } COMMENT = { "/*" ~ (!"*/" ~ ANY)* ~ "*/" })"},
          {Syntax::peg, "S <- 'a'*\n%whitespace <- (' ' / '/*' (!'*/' .)* '*/')*"}}) {
        CAPTURE(grammar);
        const Result result = Parser(compile(grammar, {.syntax = syntax})).recognize("a /* b");
        REQUIRE(result.errors.size() == 1);
        REQUIRE(result.errors[0].notes.size() == 2);
        CHECK(result.errors[0].notes[1].offset == 2);
        CHECK(result.errors[0].notes[1].message == R"(this "/*" is still open)");
    }
}

TEST_CASE("a long list of excluded words is shortened") {
    CHECK(outcome_in(Syntax::ohm, R"(G { s = ~(("a" | "b" | "c" | "d" | "e" | "f" | "g") end) any })", "a") ==
          R"(0: expected not (("a" | "b" | "c" | "d" | 3 more) end), found "a")");
    CHECK(parse(compile_rules(R"("S": [{"not": "/a|b|c|d|e|f|g/i"}, "/./"])"), "a") ==
          R"(0: expected anything but "a", "b", "c", "d" or 3 more, found "a")");
    CHECK(parse(compile_rules(R"("S": [{"not": "/)" + repeated("a+b|", 40) + R"(a/"}, "/./"])"), "a") ==
          R"(0: expected something else, found "a")");
}
