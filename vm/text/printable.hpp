#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pegvm::vm {

// The text with control characters, invisible characters and malformed bytes written as escapes, so that
// it is safe to show on a terminal.
std::string printable(std::string_view text);

// The printable text in double quotes, with quotes and backslashes escaped too.
std::string quote(std::string_view text);

// "a", "a or b", "a, b or c".
std::string either_of(const std::vector<std::string>& items);

// Such as "0d 0a".
std::string in_hex(std::string_view bytes);

} // namespace pegvm::vm
