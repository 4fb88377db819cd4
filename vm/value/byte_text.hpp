#pragma once

#include "vm/text/utf8.hpp"
#include "vm/value/arena.hpp"
#include "vm/value/make.hpp"

namespace pegvm::vm {

// A string with a character from U+0000 to U+00FF for each byte. ASCII is not copied.
inline Value text_of_bytes(Arena& arena, std::string_view bytes) {
    const std::size_t wide = count_bytes(bytes, [](std::uint8_t byte) { return byte >= 0x80; });
    if (wide == 0)
        return make_string(bytes);
    char* const first = arena.allocate<char>(bytes.size() + wide).data();
    char* out = first;
    for (const char byte : bytes)
        out = encode_utf8(static_cast<std::uint8_t>(byte), out);
    return make_string({first, out});
}

} // namespace pegvm::vm
