#pragma once

#include "compiler/pattern/pattern.hpp"
#include "compiler/support/problems.hpp"

#include <functional>

// pest grammars as they are written.
namespace pegvm::compiler::pest {

enum class Form : std::uint8_t {
    text,     // `text`
    caseless, // `text`, with its ASCII letters in either case
    range,    // one of `characters`
    name,     // the rule `text`, which may be built in
    sequence, // none of whose parts is a sequence
    choice,
    repeat, // `parts[0]`, `min` to `max` times
    ahead,
    not_ahead,
    tagged,       // `parts[0]`, with the tag `text`
    push,         // `parts[0]`, whose text goes on the stack
    push_literal, // puts `access.text` on the stack
    slice,        // the part of the stack that `access` selects
};

struct Term {
    Form form;
    Location location;
    std::string text;
    std::vector<Term> parts;
    CodePointSet characters;
    std::uint32_t min = 0;
    std::uint32_t max = 0;
    vm::Access access;
    // The term's text in the grammar file.
    std::string_view written;
    std::size_t depth = 1;
};

// Whether the terms are the same but for their locations and spelling.
bool are_alike(const Term& left, const Term& right);

enum class Modifier : std::uint8_t { none, silent, atomic, compound, non_atomic };

struct Declaration {
    Location location;
    std::string name;
    Modifier modifier = Modifier::none;
    Term body;

    // WHITESPACE or COMMENT.
    bool is_skipped() const { return name == "WHITESPACE" || name == "COMMENT"; }
    // It makes a pair even where its caller is atomic.
    bool forces_pair() const { return modifier == Modifier::compound || modifier == Modifier::non_atomic; }
};

// After a syntax error, reading goes on at the next rule. The terms refer to the text.
std::vector<Declaration> parse_rules(std::string_view text, std::uint32_t file, Problems& problems);

// Calls `visit` on the term and on everything in it.
void for_each_term(const Term& term, const std::function<void(const Term&)>& visit);

} // namespace pegvm::compiler::pest
