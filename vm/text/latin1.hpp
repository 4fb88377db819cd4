#pragma once

#include <optional>
#include <string>
#include <string_view>

// Where the input is bytes, each is the character of its number, as in Latin-1.
namespace pegvm::vm {

// What `--encoding` and `CompileOptions::encoding` call such input.
constexpr std::string_view bytes_encoding = "bytes";
constexpr char32_t max_byte_character = 0xFF;

// A piece of the input as UTF-8: the piece itself, or a view of `storage`.
std::string_view as_utf8(std::string_view piece, bool input_is_bytes, std::string& storage);
std::string as_utf8(std::string_view piece, bool input_is_bytes);

// The input that spells a UTF-8 text. Nothing if that is to be bytes, and a character is no byte.
std::optional<std::string> as_input(std::string_view text, bool input_is_bytes);

} // namespace pegvm::vm
