#pragma once

#include "compiler/support/problems.hpp"
#include "vm/text/code_point_set.hpp"

#include <memory>
#include <optional>

// Ohm grammars as they are written.
namespace pegvm::compiler::ohm {

struct TermNode;
using Term = std::shared_ptr<const TermNode>;

enum class Form : std::uint8_t {
    terminal,    // `text`
    range,       // `characters`, written `text`
    application, // the rule `text`, with `parts` as arguments
    parameter,   // the `index`th, called `text`
    sequence,
    alternation,
    extension, // `parts[0]`, or else the inherited body `parts[1]`
    star,
    plus,
    optional,
    lookahead,
    negation,
    lexical,
    super_splice,
    inline_case, // `parts[0]`, as the case `text`
    // The bodies of built-in rules.
    category, // a character in one of the Unicode general categories that `text` lists
    end,
    case_insensitive, // the terminal `parts[0]`
    between_spaces,   // `parts[0]`, with spaces skipped on both sides
};

struct TermNode {
    Form form;
    Location location;
    std::string text;
    std::vector<Term> parts;
    vm::CodePointSet characters;
    std::size_t index = 0;
    // Set by `make_term`, and counting shared parts at each use.
    std::size_t depth = 1;
    std::size_t size = 1;
};

Term make_term(TermNode node);
Term with_parts(const Term& original, std::vector<Term> parts);
// The term in Ohm's notation.
std::string to_text(const Term& term);
// Whether a rule skips spaces, which its name's first character decides.
bool is_syntactic(std::string_view rule);

struct RuleDeclaration {
    enum class Kind : std::uint8_t { define, override, extend };

    Kind kind = Kind::define;
    Location location;
    std::string name;
    std::vector<std::string> parameters;
    std::string description;
    std::vector<Term> alternatives;
};

struct GrammarDeclaration {
    Location location;
    std::string name;
    Location super_location;
    std::string super_name;
    std::vector<RuleDeclaration> rules;
};

// Both give nothing after a syntax error.
std::optional<std::vector<GrammarDeclaration>> parse_grammars(std::string_view text, std::uint32_t file,
                                                              Problems& problems);
Term parse_application(std::string_view text, std::uint32_t file, Problems& problems);

} // namespace pegvm::compiler::ohm
