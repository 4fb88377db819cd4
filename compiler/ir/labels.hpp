#pragma once

#include "compiler/ir/grammar.hpp"

namespace pegvm::compiler {

// Numbers the grammar's labels, and gives each type of node those that its children can have.
void name_children(ir::Grammar& grammar);

// The number of the expression's label.
std::uint32_t label_id(const ir::Grammar& grammar, const ir::Expr& labelled);

} // namespace pegvm::compiler
