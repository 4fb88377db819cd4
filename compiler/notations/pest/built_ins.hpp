#pragma once

#include "compiler/ir/grammar.hpp"

namespace pegvm::compiler::pest {

// What errors and tools call the one variable.
constexpr std::string_view stack_name = "stack";

// Whether no rule may have this name.
bool is_keyword(std::string_view name);

// What the built-in rule matches, or null if there is none of that name. It makes no node.
ir::Expr built_in(std::string_view name, Location location);

// The names of the built-in rules, other than Unicode's.
std::vector<std::string_view> built_in_names();

} // namespace pegvm::compiler::pest
