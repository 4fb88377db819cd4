// Grammars in Ohm's usual style must not pay for it. Work is measured in the VM's steps, through the step
// limit.
#include "compiler/load.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;
using compiler::Passes;

namespace {

// Trees of the input take at most so many steps with the pass, and more without.
void check_saves_steps(bool Passes::*pass, const std::string& rules, const std::string& input,
                       std::uint64_t steps) {
    const compiler::ir::Grammar grammar =
        compiler::load("", "G {" + rules + "}", {.syntax = Syntax::ohm}).grammar;
    for (const bool on : {true, false}) {
        Passes passes;
        passes.*pass = on;
        Parser parser(compiler::make_program(grammar, passes),
                      {.limits = {.max_steps = steps}, .engine = each_engine()});
        CAPTURE(on, input.substr(0, 20));
        CHECK(static_cast<bool>(parser.parse_tree(input)) == on);
    }
}

const std::string ladder = R"(
  A = A "|" B -- op
    | B
  B = B "&" C -- op
    | C
  C = C "<" D -- op
    | D
  D = D "+" E -- op
    | E
  E = E "*" digit -- op
    | digit
)";

} // namespace

TEST_CASE("levels of precedence do not each try the spaces after an operand") {
    const std::string comments = R"(space += "#" (~"#" any)* "#" -- comment
    )";
    check_saves_steps(&Passes::gaps, ladder, repeated("1 |", 1000) + "1", 5000);
    check_saves_steps(&Passes::gaps, ladder + comments, repeated("1 ## |", 1000) + "1", 8000);
}

TEST_CASE("a letter of a name takes no step") {
    check_saves_steps(&Passes::peeling, R"(
      names = part+ ("," part+)*
      part = alnum | "_" | escape
      escape = "%" hexDigit hexDigit hexDigit hexDigit
    )",
                      repeated("aZ_9", 1000) + ",%00e9é", 100);
}
