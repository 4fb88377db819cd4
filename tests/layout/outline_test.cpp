#include "compiler/notations/outline.hpp"
#include "tests/support/catch.hpp"

namespace {

using pegvm::compiler::Outline;

Outline read_off_ir(const std::string& name, std::string_view grammar) {
    return outline_of_ir(pegvm::compiler::load(name, grammar, {}));
}

} // namespace

TEST_CASE("A notation needs no outline of its own to be shown") {
    const Outline ohm = read_off_ir("g.ohm", R"(G { Sum = word ("+" word)*  word = ~"x" "a".."f"+ })");
    REQUIRE(ohm.rules.size() == 2);
    CHECK(ohm.rules[0].name == "Sum");
    CHECK(ohm.rules[0].uses() == std::vector<std::string>{"word"});
    CHECK(ohm.rules[1].body.parts.at(1).parts.at(0).text == "[a-f]");

    const Outline parsuna = read_off_ir("g.parsuna", "A = 'a'; B = 'b'; s = A A | A B;");
    REQUIRE(parsuna.rules.size() == 3);
    CHECK(parsuna.rules[2].body.kind == pegvm::compiler::Piece::Kind::choice);
}

TEST_CASE("An outline shows each form as the author wrote it") {
    using Piece = pegvm::compiler::Piece;
    const auto parts_of_first = [](const std::string& name, std::string_view grammar) {
        return outline_of(pegvm::compiler::load(name, grammar, {})).rules.at(0).body.parts;
    };

    const std::vector<Piece> pest =
        parts_of_first("g.pest", R"(a = { ^"x" ~ 'a'..'f' ~ &b ~ !"c" ~ #tag = b ~ PUSH(b) }  b = { "b" })");
    REQUIRE(pest.size() == 6);
    CHECK(pest[0].text == R"(^"x")");
    CHECK(pest[1].text == "[a-f]");
    CHECK(pest[2].kind == Piece::Kind::ahead);
    CHECK(pest[3].kind == Piece::Kind::not_ahead);
    CHECK(pest[4].label == "tag");
    CHECK(pest[5].text == "PUSH");
    CHECK(pest[5].parts.at(0).text == "b");

    const std::vector<Piece> ohm = parts_of_first("g.ohm", R"(G { S = &"a" #("a" "b") })");
    CHECK(ohm.at(0).kind == Piece::Kind::ahead);
    CHECK(ohm.at(1).kind == Piece::Kind::token);

    CHECK(parts_of_first("g.parsuna", "s = key:A A; A = 'a';").at(0).label == "key");
}
