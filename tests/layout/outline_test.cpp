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
