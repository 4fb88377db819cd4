#pragma once

#include "compiler/support/problems.hpp"
#include "vm/text/code_point_set.hpp"

#include <optional>

// parsuna grammars as they are written.
namespace pegvm::compiler::parsuna {

enum class Form : std::uint8_t {
    text,       // `text`
    characters, // one of `characters`
    negation,   // a character that `parts[0]` does not match
    name,       // the token or rule `text`
    sequence,
    alternation,
    optional,
    star,
    plus,
};

struct Term {
    Form form;
    Location location;
    std::string text;
    std::vector<Term> parts;
    vm::CodePointSet characters;
    // For a sequence of one part, the label that it gives that part.
    std::string label;
};

struct Declaration {
    Location location;
    std::string name;
    bool skipped = false;
    Term body;

    bool is_fragment() const { return name.starts_with('_'); }
    bool is_token() const { return names_token(name); }
    static bool names_token(std::string_view name) {
        const std::size_t initial = name.find_first_not_of('_');
        return initial != std::string_view::npos && name[initial] >= 'A' && name[initial] <= 'Z';
    }
};

// After a syntax error, reading goes on at the next declaration.
std::vector<Declaration> parse_declarations(std::string_view text, std::uint32_t file, Problems& problems);

// Calls `visit` on the term and on everything in it.
template <class Visit>
void walk(const Term& term, const Visit& visit) {
    visit(term);
    for (const Term& part : term.parts)
        walk(part, visit);
}

} // namespace pegvm::compiler::parsuna
