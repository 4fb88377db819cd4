#pragma once

#include "vm/ast/workspace.hpp"

namespace pegvm::vm {

// The byte offset after the first `count` code points, or the text's size.
std::size_t offset_from_start(std::string_view text, std::size_t count);
// The byte offset of the last `count` code points, or 0.
std::size_t offset_from_end(std::string_view text, std::size_t count);

// The text with JSON's escapes decoded. A surrogate without its partner becomes U+FFFD.
Value decode_escapes(Workspace& workspace, std::string_view text);

} // namespace pegvm::vm
