#pragma once

#include <pegvm/tree.hpp>
#include <pegvm/value.hpp>

namespace pegvm::vm {

// Whether the value has an Error node wherever the tree has one that is not incidental. If not, it passes a
// guess off as what the input said.
bool shows_errors(Value value, Node root, std::string_view input);

} // namespace pegvm::vm
