#pragma once

#include "python/binding/flat_tree.hpp"

namespace pegvm::python {

// Makes the class `Node`. Call it once, before `root_of`.
py::object define_node();

py::object root_of(const std::shared_ptr<const FlatTree>& tree);

} // namespace pegvm::python
