#pragma once

#include "compiler/pattern/pattern.hpp"
#include "compiler/support/problems.hpp"

#include <optional>

// Grammars in Ford's notation, with the extensions of cpp-peglib, as they are written.
namespace pegvm::compiler::peg {

enum class Form : std::uint8_t {
    text,       // `text`
    caseless,   // `text`, with its ASCII letters in either case
    dictionary, // the longest of `parts`
    set,        // one of `characters`, written `text`
    name,       // the rule or parameter `text`, with `parts` as arguments
    call,       // what a name becomes: the `instance`
    sequence,
    choice,
    repeat, // `parts[0]`, `min` to `max` times
    ahead,
    not_ahead,
    token,     // `< parts[0] >`
    ignored,   // `~parts[0]`
    scope,     // `$( parts[0] )`
    capture,   // `$text< parts[0] >`
    reference, // `$text`
    cut,
    recover,  // reports an error, and skips `parts[0]`
    labelled, // `parts[0]`, or else the recovery `parts[1]`
};

struct TermNode;
using Term = std::shared_ptr<const TermNode>;

struct TermNode {
    Form form;
    Location location;
    std::string text;
    std::vector<Term> parts;
    CodePointSet characters;
    std::uint32_t min = 0;
    std::uint32_t max = 0;
    // The rest is set when macros are expanded.
    std::uint32_t instance = 0;
    // Terms that differ only in their locations have the same identity.
    std::uint32_t identity = 0;
    std::size_t size = 1;
    std::size_t depth = 1;
};

inline Term make_term(TermNode node) {
    return std::make_shared<const TermNode>(std::move(node));
}

struct Level {
    bool groups_right = false;
    std::vector<std::string> operators;
};

struct Declaration {
    Location location;
    std::string name;
    std::vector<std::string> parameters;
    bool is_ignored = false;
    Term body;
    // Loosest first.
    std::vector<Level> levels;
    std::optional<std::string> error_message;
    std::string ast_name;
    bool no_ast_opt = false;
    bool no_whitespace = false;

    bool is_macro() const { return !parameters.empty(); }
    bool is_directive() const { return name == "%whitespace" || name == "%word"; }
};

// After a syntax error, reading goes on at the next rule.
std::vector<Declaration> parse_declarations(std::string_view text, std::uint32_t file, Problems& problems);

// The set, with both cases of its ASCII letters.
CodePointSet in_either_case(const CodePointSet& set);

} // namespace pegvm::compiler::peg
