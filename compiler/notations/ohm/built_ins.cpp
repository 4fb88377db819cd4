#include "compiler/notations/ohm/grammars.hpp"

namespace pegvm::compiler::ohm {
namespace {

// The names, shapes and descriptions are the language's: trees and messages depend on them.
constexpr std::string_view source = R"(BuiltInRules {
  any (any character) = "\u{0}".."\u{10FFFF}"
  space (a space) = "\u{0}".." "
  spaces = space*
  digit (a digit) = "0".."9"
  hexDigit (a hexadecimal digit) = digit | "a".."f" | "A".."F"
  letter (a letter) = lower | upper | unicodeLtmo
  alnum (an alpha-numeric character) = letter | digit
  ListOf<item, between> = NonemptyListOf<item, between> | EmptyListOf<item, between>
  listOf<item, between> = nonemptyListOf<item, between> | emptyListOf<item, between>
  NonemptyListOf<item, between> = item (between item)*
  nonemptyListOf<item, between> = item (between item)*
  EmptyListOf<item, between> =
  emptyListOf<item, between> =
})";

} // namespace

Grammar built_in_grammar(Sources& sources) {
    const Location location{sources.add_built_in(source), 0};
    Problems none;
    Grammar grammar{"BuiltInRules", location};
    if (const auto declarations = parse_grammars(source, location.file, none))
        declare_rules(grammar, declarations->front(), none);

    const auto category = [&](std::string names) {
        return make_term({Form::category, location, std::move(names)});
    };
    const Term parameter = make_term({Form::parameter, location, "x"});
    auto& rules = grammar.own_rules;
    rules["end"] = {location, 0, "end of input", make_term({Form::end, location})};
    rules["lower"] = {location, 0, "a lowercase letter", category("Ll")};
    rules["upper"] = {location, 0, "an uppercase letter", category("Lu")};
    rules["unicodeLtmo"] = {location, 0, "a Unicode character in Lt, Lm, or Lo", category("LtLmLo")};
    rules["caseInsensitive"] = {location, 1, "",
                                make_term({Form::case_insensitive, location, "", {parameter}})};
    rules["applySyntactic"] = {location, 1, "", make_term({Form::between_spaces, location, "", {parameter}})};
    for (const std::string name :
         {"Lu", "Ll", "Lt", "Lm", "Lo", "Nl", "Nd", "Mn", "Mc", "Pc", "Zs", "Zl", "Zp"})
        rules["unicode" + name] = {location, 0, "a Unicode character in " + name, category(name), true};
    return grammar;
}

} // namespace pegvm::compiler::ohm
