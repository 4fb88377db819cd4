#pragma once

#include "compiler/ir/node_type.hpp"

namespace pegvm::compiler {

// Whether a node's value may hold some part of a child more than once. Such a value can double at each level
// of the tree, and so take far longer to write than it took to build.
bool may_share(const NodeType& type);

} // namespace pegvm::compiler
