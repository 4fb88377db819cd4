#pragma once

#include "vm/ast/workspace.hpp"

namespace pegvm::vm {

// A copy of the object with one member replaced or added.
Value with_member(Workspace& workspace, Value object, std::string_view key, Value value);
// A copy of the array with the item in place of `removed` items at the index, which must all be there.
Value with_item(Workspace& workspace, Value array, std::size_t index, std::size_t removed, Value item);

} // namespace pegvm::vm
