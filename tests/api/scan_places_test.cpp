#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

#include <pegvm/scan.hpp>

using namespace pegvm;
using namespace pegvm::test;

namespace {

std::string places_found(const Program& program, std::string_view text) {
    std::string all;
    Searcher(program).search(text, [&](const ScanMatch& match) {
        all += std::to_string(match.pos) + "@" + std::to_string(match.line) + ":" +
               std::to_string(match.column) + " ";
        return true;
    });
    return all;
}

} // namespace

TEST_CASE("a match is placed at its first token, however the grammar skips what comes before") {
    for (const Program& program : {
             compile_rules(R"("S": ["a", "b"])", R"("trivia": {"leading": "/(?:\\s|#.*)*/"})"),
             compile_rules(
                 R"("S": [{"l": {"u": ["/\\s/", "/#.*/"]}, "ast": null}, {"t": "ab", "ast": null}])"),
             compile(R"(G { S = "a" "b"  space += note  note = "#" (~"\n" any)* })", {.syntax = Syntax::ohm}),
             compile(R"(s = A; A = "ab"; ?SPACE = ' ' | '\n' | "# c";)", {.syntax = Syntax::parsuna}),
         })
        CHECK(places_found(program, "?# c\n  ab? ab") == "7@2:3 11@2:7 ");
    CHECK(places_found(compile_file(source_path("grammars/json.json")), "a\n [1] b") == "3@2:2 ");
}

TEST_CASE("spaces that a grammar asks for are part of the match") {
    CHECK(places_found(compile_rules(R"("S": ["/ +/", "a"])"), "?  a") == "1@1:2 ");
}

TEST_CASE("a search refuses to count in UTF-16 units") {
    CHECK_THROWS_AS(Searcher(compile_rules(R"("S": "a")"), {.positions = Positions::utf16}),
                    std::invalid_argument);
}

TEST_CASE("a search finds matches that begin with a binding") {
    const Program doubled = compile_rules(R"("S": [{"bind": "c", "to": "/[a-z]/"}, {"same": "c"}])");
    CHECK(places_found(doubled, "abb\ncdd") == "1@1:2 5@2:2 ");
}

TEST_CASE("a search reports a byte that is not UTF-8, and goes on after it") {
    const Program words = compile_rules(R"("S": {"t": "/[^ ]+/", "ast": ["$", "/pos"]})");
    CHECK(places_found(words, "ab\xFF"
                              "cd \xC3\n\x80\x80 é\xE2\x82") == "0@1:1 3@1:4 7@1:8 11@2:2 ");

    std::string positions;
    const std::string text = repeated("é \xFF", 12);
    const Result result =
        Searcher(words, {.positions = Positions::code_points}).search(text, [&](const ScanMatch& match) {
            positions += to_json(match.value) + " ";
            return true;
        });
    CHECK(result.status == Status::rejected);
    CHECK(std::ranges::count(positions, ' ') == 12);
    REQUIRE(result.errors.size() == 10);
    CHECK(result.errors[1].offset == 7);
    CHECK(result.errors.back().message.ends_with("later ones are not reported"));
}
