#pragma once

#include "compiler/ir/grammar.hpp"

namespace pegvm::compiler {

// The entries of `--keep`, changed so that a name that the author gave, such as that of a rule "List", does
// not also keep the nodes that have it by default.
std::vector<std::string> with_own_names_only(std::vector<std::string> keep, const ir::Grammar& grammar);

} // namespace pegvm::compiler
