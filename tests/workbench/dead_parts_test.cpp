#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"
#include "tools/workbench/check/check.hpp"

using namespace pegvm;
using namespace pegvm::test;

namespace {

std::string warnings_of(const std::string& extension, const std::string& text) {
    const workbench::Findings findings = workbench::check(
        {"g." + extension, extension == "json" ? R"({"start": "S", "cst": {)" + text + "}}" : text}, {});
    REQUIRE(findings.errors.empty());
    std::string all;
    for (const Error& warning : findings.warnings)
        all += to_string(warning) + "\n";
    return all;
}

struct Slip {
    std::string extension;
    std::string grammar;
    // The same, with the advice followed.
    std::string mended;
};

void check_slips(const std::string& warning, const std::vector<Slip>& slips) {
    for (const auto& [extension, grammar, mended] : slips) {
        const std::string warnings = warnings_of(extension, grammar);
        CAPTURE(grammar, mended);
        CHECK_THAT(warnings, Catch::Contains(warning));
        CHECK(std::ranges::count(warnings, '\n') == 1);
        CHECK_THAT(warnings_of(extension, mended), Catch::Equals(""));
    }
}

} // namespace

TEST_CASE("check finds what a repetition leaves nothing for") {
    check_slips(
        "gives nothing back",
        {
            {"peg", "S <- [a-z] [a-z0-9]* [a-z0-9]", "S <- [a-z] ([a-z0-9] &[a-z0-9])* [a-z0-9]"},
            {"peg", "S <- 'a'* 'a'", "S <- 'a'* 'b'? 'a'"},
            {"peg", "S <- 'a'* 'a'\n%whitespace <- ' '*", "S <- <'a'*> 'a'\n%whitespace <- ' '*"},
            {"peg", "S <- '<' .* '>'", "S <- '<' (!'>' .)* '>'"},
            {"peg", "S <- A B\nA <- 'x' [a-z]+\nB <- 'end'", "S <- A B\nA <- 'x' (!B [a-z])+\nB <- 'end'"},
            {"peg", "S <- A* A\nA <- '(' A? ')'", "S <- (A &A)* A\nA <- '(' A? ')'"},
            {"peg", "S <- [0-9]+ ('.' / '0x')", "S <- [0-9]{1,3} ('.' / '0x')"},
            {"ohm", R"(G { s = alnum+ "x" alnum+ })", R"(G { s = (~"x" alnum)+ "x" alnum+ })"},
            {"ohm", R"(G { S = alnum+ "x" alnum+ })", R"(G { S = #(alnum+) "x" alnum+ })"},
            {"ohm", R"x(G { S = "(" any* ")" })x", R"x(G { S = "(" (~")" any)* ")" })x"},
            {"pest", R"(s = { "a"* ~ "a" })", R"(s = { ("a" ~ &"a")* ~ "a" })"},
            {"pest", R"(s = { "(" ~ ANY* ~ "!" } WHITESPACE = _{ " " })",
             R"(s = { w ~ "x" } w = @{ 'a'..'z'+ } WHITESPACE = _{ " " })"},
            {"json", R"("S": [{"l": "a"}, "a"])", R"("S": [{"l": "a", "sep": ","}, "a"])"},
            {"json", R"("S": ["/[a-z]+/", "x"])", R"("S": ["/[a-z]+/", "x"]}, "trivia": {"leading": "/ */")"},
        });
}

TEST_CASE("check finds what the skipped spaces leave nothing for") {
    check_slips("spaces are skipped first",
                {
                    {"pest", R"(s = { "on" ~ WHITESPACE+ } WHITESPACE = _{ " " })",
                     R"(s = ${ "on" ~ WHITESPACE+ } WHITESPACE = _{ " " })"},
                    {"pest", R"(s = { "on" ~ " " } WHITESPACE = { " " })",
                     R"(s = @{ t } t = { "on" ~ " " } u = { t } WHITESPACE = { " " })"},
                    {"pest", R"(s = { "a" ~ NEWLINE } WHITESPACE = _{ " " | NEWLINE })",
                     R"(s = { "a" ~ NEWLINE } WHITESPACE = _{ " " | "\n" })"},
                    {"peg", "S <- 'on' ' '+\n%whitespace <- ' '*", "S <- <'on' ' '+>\n%whitespace <- ' '*"},
                    {"ohm", R"(G { S = "on" space+ })", R"(G { S = "on" #(space+) })"},
                    {"ohm", R"(G { S = "a" eol  eol = "\n" })", R"(G { S = "a" #eol  eol = "\n" })"},
                });
}

TEST_CASE("check finds left recursion that never grows") {
    check_slips(
        "comes first and wins again",
        {
            {"peg", "E <- N / E '.' N\nN <- [0-9]", "E <- E '.' N / N\nN <- [0-9]"},
            {"peg", "E <- N / D\nD <- E '.' N\nN <- [0-9]", "E <- N / D / 'x'\nD <- E '.' N\nN <- [0-9]"},
            {"ohm", "G { E = digit | E \".\" digit -- dot\n}", "G { E = E \".\" digit -- dot\n| digit }"},
            {"pest", R"(e = { "n" | e ~ "." } WHITESPACE = _{ " " })",
             R"(e = { e ~ "." | "n" } WHITESPACE = _{ " " })"},
            {"json", R"("S": {"u": ["n", [{"r": "S"}, "."]]})", R"("S": {"u": [[{"r": "S"}, "."], "n"]})"},
        });
}

TEST_CASE("check finds a binding that its lookahead undoes") {
    check_slips("the lookahead before this has undone",
                {
                    {"json", R"("S": [{"and": {"bind": "x", "to": "/./"}}, {"same": "x"}])",
                     R"("S": {"and": [{"bind": "x", "to": "/./"}, {"same": "x"}]})"},
                    {"json", R"("S": [{"and": {"bind": "x", "to": "/./"}}, {"r": "T"}], "T": {"same": "x"})",
                     R"("S": [{"bind": "x", "to": "/./"}, {"r": "T"}], "T": {"same": "x"})"},
                    {"peg", "S <- &($x<.>) $x", "S <- &($x<.>) $x<.> $x"},
                    {"peg", "S <- &A B\nA <- $x<.>\nB <- $x", "S <- &A A B\nA <- $x<.>\nB <- $x"},
                    {"pest", "s = { &PUSH(ANY) ~ POP }",
                     "s = { o ~ (!o ~ !PEEK ~ ANY)* ~ POP } o = { PUSH(\"#\"+) }"},
                    {"pest", "s = { o ~ POP } o = { &PUSH(ANY) }", "s = { &o ~ o ~ POP } o = { PUSH(ANY) }"},
                });
}

TEST_CASE("check finds no dead part in grammars from elsewhere") {
    for (const std::string name : {"bench/pest/json.pest", "bench/pest/toml.pest"})
        CHECK_THAT(warnings_of("pest", read_source(source_path(name)).bytes), Catch::Equals(""));
}
