#pragma once

#include "python/binding/input.hpp"

#include <span>

namespace pegvm::python {

// The exceptions for the errors of an input, whose offsets become the user's.
py::list exceptions_for(std::span<const Error> errors, Input& input);
// The same for a stream that has this name.
py::list exceptions_for(std::span<const Error> errors, py::handle file);

[[noreturn]] void raise_exception(py::handle exception);

// Calls `on_error` with each, unless it is None.
void report(const py::list& exceptions, py::handle on_error);

} // namespace pegvm::python
