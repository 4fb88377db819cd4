// Grammars in Ohm's usual style must not pay for it. Work is measured in the VM's steps, through the step
// limit.
#include "compiler/load.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/parsing.hpp"

using namespace pegvm;
using namespace pegvm::test;
using compiler::Passes;

namespace {

compiler::ir::Grammar ohm_rules(const std::string& rules) {
    return compiler::load("", "G {" + rules + "}", {.syntax = Syntax::ohm}).grammar;
}

// Trees of the input take at most so many steps with the pass, and more without.
void check_saves_steps(bool Passes::*pass, const std::string& rules, const std::string& input,
                       std::uint64_t steps) {
    const compiler::ir::Grammar grammar = ohm_rules(rules);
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

TEST_CASE("alternatives that open different nodes match their common start once") {
    const std::string rules = R"ohm(
      items = (item ";")*
      item = operand "=" operand -- assignment
           | operand
      operand = "(" operand ")" -- nested
              | digit+
    )ohm";
    check_saves_steps(&Passes::shared_starts, rules, repeated("12345678;", 1000), 3000);
}

TEST_CASE("late marks go before any number of others") {
    const compiler::ir::Grammar grammar = ohm_rules(R"ohm(
      item = operand "!" -- loud
           | operand
      operand = "(" item ")" -- nested
              | digit+
    )ohm");
    Parser shared(compiler::make_program(grammar, {}), {.engine = each_engine()});
    Parser plain(compiler::make_program(grammar, {.shared_starts = false}));
    for (const std::size_t count : {1, 20, 600}) {
        const std::string input = repeated("(", count) + repeated("7", count) + repeated(")!", count);
        CHECK(tree_json(shared.parse_tree(input).root) == tree_json(plain.parse_tree(input).root));
        CHECK(to_json(shared.parse_value(input).value) == to_json(plain.parse_value(input).value));
    }
}
