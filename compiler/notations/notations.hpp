#pragma once

#include <pegvm/compile.hpp>

#include <span>

namespace pegvm::compiler {

namespace ir {
struct Grammar;
}
struct FrontEndInput;
struct LoadedGrammar;
struct Outline;

// All that differs between notations. Nothing outside a notation's folder and its row names it.
struct Notation {
    // For --syntax, the C API and metadata.
    std::string_view name;
    // The name as it is shown to people.
    std::string_view title;
    std::string_view extension;
    // Null for a precompiled file, which holds a grammar in another notation.
    ir::Grammar (*read)(const FrontEndInput&) = nullptr;
    // The rules as they were written, for showing.
    Outline (*outline)(const LoadedGrammar&) = nullptr;

    // A file may hold several grammars and build on other files, which --grammar and --include select.
    bool has_supergrammars = false;
    // The IR has a rule for each set of arguments, named `rule<arguments>`.
    bool has_parameters = false;
    // The reader warns of rules that cannot be reached, because the IR would not tell.
    bool reports_unreachable_rules = false;
    // Each rule that makes a parent node is an entry point, so no such rule is unreachable.
    bool has_public_rules = false;
    // Choices have no order. The reader decides them with lookaheads, which the author never wrote.
    bool predicts_choices = false;
};

// In the order of `Syntax`.
std::span<const Notation> notations();
Syntax syntax_of(const Notation& notation);
// Null for a value that this release does not know.
const Notation* find_notation(Syntax syntax);

// The notations that can be read and that `wanted` accepts, as "a, b or c".
std::string list_notations(std::string (*show)(const Notation&), bool Notation::*wanted = nullptr);
std::string title_of(const Notation& notation);

} // namespace pegvm::compiler
