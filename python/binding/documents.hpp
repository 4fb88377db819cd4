#pragma once

#include "python/binding/compiled.hpp"

// What a grammar does with one whole input. `actions` and `on_error` may be None.
namespace pegvm::python {

py::object parse_document(Compiled& compiled, Input& input, const Settings& settings, py::handle actions,
                          py::handle on_error);
py::object tree_of_document(Compiled& compiled, Input& input, const Settings& settings, py::handle on_error);
py::object matches_document(Compiled& compiled, Input& input, const Settings& settings);
// A list of tuples for the matches, and one of exceptions.
py::object scan_document(Compiled& compiled, Input& input, const Settings& settings);

// After recovery, this means that the expressions could make nothing of the tree, which then stands in.
inline bool lacks_value_after_syntax_error(const ValueResult& result) {
    return !result && result.value.is_null() && result.errors.at(0).kind == Error::Kind::syntax;
}

} // namespace pegvm::python
