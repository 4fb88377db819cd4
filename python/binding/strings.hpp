#pragma once

#include "python/binding/calls.hpp"

#include <string_view>

namespace pegvm::python {

py::object make_str(std::string_view utf8);
// Over bytes, each is a character.
py::object make_text(std::string_view raw, bool is_over_bytes);
// For keys and types, which recur: the same object is given again, with its hash already known.
py::object make_name(std::string_view utf8);

} // namespace pegvm::python
