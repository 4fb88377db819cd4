#pragma once

#include "compiler/ir/grammar.hpp"

// A selected match is found by the locating code, and then built by the code of its *part*: the grammar as
// entered at that rule. Where trivia follows tokens a rule has two parts, since it may also lie in a token.
namespace pegvm::compiler {

// What is wrong with the grammar's selection, or nothing.
std::string fault_in_selection(const ir::Grammar& grammar);

// The grammar with its selected calls marked.
ir::Grammar with_selection(ir::Grammar grammar);

// The functions below take the result of `with_selection`.
// Tells for each rule whether a match of it may contain a selected match.
std::vector<bool> find_rules_with_selections(const ir::Grammar& grammar);
std::uint32_t count_parts(const ir::Grammar& grammar);
std::uint32_t part_for(const ir::Grammar& grammar, ir::RuleId rule, bool is_inside_token);
ir::Grammar grammar_of_part(ir::Grammar grammar, std::uint32_t part);

} // namespace pegvm::compiler
