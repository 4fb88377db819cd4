#pragma once

#include <pegvm/tree.hpp>
#include <pegvm/value.hpp>

namespace pegvm::vm {

// Whether the value has an Error node wherever the tree has one that is not incidental. If it does not, the
// value would present recovery's guess as real input.
bool shows_errors(Value value, Node root, std::string_view input);

} // namespace pegvm::vm
