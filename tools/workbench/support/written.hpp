#pragma once

#include "compiler/load.hpp"

// Tells what the author wrote from what a front end made of it.
namespace pegvm::workbench {

namespace ir = compiler::ir;
using compiler::LoadedGrammar;
using compiler::Location;

// Throws GrammarError, or std::system_error if the file cannot be read.
LoadedGrammar load_as_written(const std::string& path, const CompileOptions& options);

// Whether the place is in the notation's own rules, which are in no file.
bool is_built_in(const LoadedGrammar& loaded, Location location);

// Whether the choice is a front end's way to write `x*`: a list with items, or an empty one.
bool is_list_or_empty(const ir::Expr& choice);

// Whether the expression is a choice with written alternatives, rather than an option or a list.
bool is_written_choice(const ir::Expr& expr);

// The expression without the descriptions around it.
const ir::Expr& undescribed(const ir::Expr& expr);

// What a parse matches besides rules: the entry and the trivia.
std::vector<ir::Expr> roots_of(const ir::Grammar& grammar);

// Calls `visit` on every expression of the grammar.
void walk_grammar(const ir::Grammar& grammar, const std::function<void(const ir::Expr&)>& visit);

// Calls `visit` on the type of each node and of each level of operators, with what the node holds, or null.
void walk_types(const ir::Grammar& grammar,
                const std::function<void(const compiler::NodeType&, const ir::Expr&)>& visit);

// The body of the rule that the expression calls, through a few aliases, without descriptions.
const ir::Expr& through_calls(const ir::Grammar& grammar, const ir::Expr& expr);

// A program that starts at a part of the grammar.
Program program_for(ir::Grammar grammar, const ir::Expr& part);

// "1 rule", "2 rules".
std::string counted(std::uint64_t count, const std::string& noun);

} // namespace pegvm::workbench
