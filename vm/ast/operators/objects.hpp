#pragma once

#include "vm/ast/workspace.hpp"

namespace pegvm::vm {

// A copy of the object with one member replaced or added.
Value with_member(Workspace& workspace, Value object, std::string_view key, Value value);

} // namespace pegvm::vm
