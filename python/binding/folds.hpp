#pragma once

#include "python/binding/input.hpp"

#include <pegvm/tree.hpp>

// Trees made into Python objects from the leaves up, whatever their depth.
namespace pegvm::python {

// `actions` is the pair that the stubs call `_Actions`.
py::object apply_actions(Node root, bool is_over_bytes, const py::tuple& actions);

// Canonical nodes, as dicts.
py::object canonical_nodes(Node root, Input& input, bool shows_positions);

} // namespace pegvm::python
