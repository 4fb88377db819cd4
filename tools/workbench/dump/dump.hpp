#pragma once

#include "compiler/notations/outline.hpp"
#include "tools/workbench/support/written.hpp"

// The forms in which a grammar is shown.
namespace pegvm::workbench {

using compiler::Definition;
using compiler::Outline;
using compiler::Piece;

// A part of the grammar to a line, indented.
std::string as_tree(const Outline& outline);
std::string as_ebnf(const Outline& outline);
std::string as_ebnf(const Piece& piece);
// A `.peg` grammar that matches the same texts. Throws GrammarError, with the reasons, if there is none to
// give.
std::string as_peg(const LoadedGrammar& loaded);
// The rules and the types of node, as JSON.
std::string as_metadata(const Outline& outline, const LoadedGrammar& loaded);
// The matching code for the AST, and the actions that its marks name.
std::string as_bytecode(const LoadedGrammar& loaded);
// An HTML page that needs no other file.
std::string as_railroad(const Outline& outline, const std::string& title);

// "*", "+", "?", "{2}", "{2,}" or "{2,5}".
std::string count_suffix(std::uint32_t min, std::uint32_t max);

} // namespace pegvm::workbench
