#pragma once

#include "compiler/ir/grammar.hpp"

namespace pegvm::workbench {

// The C++ for the views of a shaped tree. Its nodes have no fixed places, so children are found by type.
std::string shaped_views(const compiler::ir::Grammar& written, const std::string& name_space);

} // namespace pegvm::workbench
