#pragma once

#include "python/binding/calls.hpp"

#include <memory>
#include <string_view>

// Between str and UTF-8. Python's own codecs go a character at a time once a text is not ASCII, and its
// decoder makes a string several times over as it meets wider characters. They took a third of a parse.
namespace pegvm::python {

// A view of `storage`. A lone surrogate is encoded as if it were a character.
std::string_view encode_utf8(py::handle str, std::unique_ptr<char[]>& storage);

// Bytes that are not UTF-8 become escapes.
py::object decode_utf8(std::string_view utf8);

std::size_t count_code_points(std::string_view utf8);

} // namespace pegvm::python
