#pragma once

#include "tools/workbench/types/rows.hpp"

namespace pegvm::workbench {

// Whether the author, or its rule, gave the node its type.
bool has_own_name(const compiler::NodeType& type);

// The words for a field or an alternative: its rule or type, or else a name derived from what is in it.
std::string words_for(const compiler::ir::Expr& expr, const compiler::ir::Grammar& grammar, const Rows& rows);

} // namespace pegvm::workbench
