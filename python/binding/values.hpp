#pragma once

#include "python/binding/calls.hpp"

#include <pegvm/value.hpp>

namespace pegvm::python {

// The value as dicts, lists and scalars, whatever its depth.
py::object to_python(Value value);

} // namespace pegvm::python
