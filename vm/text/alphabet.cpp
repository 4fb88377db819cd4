#include "vm/text/alphabet.hpp"

#include <algorithm>

namespace pegvm::vm {

std::string_view Alphabet::as_utf8(std::string_view piece, std::string& storage) const {
    if (!is_bytes || std::ranges::all_of(piece, [](char byte) { return (byte & 0x80) == 0; }))
        return piece;
    storage.clear();
    for (const char byte : piece)
        append_utf8(storage, static_cast<std::uint8_t>(byte));
    return storage;
}

std::string Alphabet::as_utf8(std::string_view piece) const {
    std::string storage;
    return std::string(as_utf8(piece, storage));
}

std::optional<std::string> Alphabet::as_input(std::string_view text) const {
    if (!is_bytes)
        return std::string(text);
    if (find_invalid_utf8(text) != std::string_view::npos)
        return std::nullopt;
    std::string bytes;
    for (const std::uint8_t *at = bytes_of(text), *const end = at + text.size(); at != end;) {
        const char32_t character = decode_utf8(at, end);
        if (character > max_byte_character)
            return std::nullopt;
        bytes += static_cast<char>(character);
    }
    return bytes;
}

} // namespace pegvm::vm
