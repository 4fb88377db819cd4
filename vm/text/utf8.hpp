#pragma once

#include <cstddef>
#include <cstdint>

#include <string>
#include <string_view>

namespace pegvm::vm {

constexpr char32_t max_code_point = 0x10FFFF;
constexpr std::string_view utf8_byte_order_mark = "\xEF\xBB\xBF";

inline const std::uint8_t* bytes_of(std::string_view text) {
    return reinterpret_cast<const std::uint8_t*>(text.data());
}

inline std::string_view without_byte_order_mark(std::string_view text) {
    return text.substr(text.starts_with(utf8_byte_order_mark) ? utf8_byte_order_mark.size() : 0);
}

constexpr bool is_continuation(std::uint8_t byte) {
    return (byte & 0xC0) == 0x80;
}

// Reads the code point at `at`, which must be before `end`, and moves past it. Malformed text gives an
// arbitrary value, and is never read past `end`.
inline char32_t decode_utf8(const std::uint8_t*& at, const std::uint8_t* end) {
    const std::uint8_t lead = *at++;
    if (lead < 0x80)
        return lead;
    int trailing = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    char32_t code_point = lead & (0x3F >> trailing);
    for (; trailing > 0 && at != end; --trailing)
        code_point = code_point << 6 | (*at++ & 0x3F);
    return code_point;
}

// Writes one to four bytes and returns their end.
inline char* encode_utf8(char32_t code_point, char* out) {
    if (code_point < 0x80) {
        *out++ = static_cast<char>(code_point);
        return out;
    }
    int trailing = code_point < 0x800 ? 1 : code_point < 0x10000 ? 2 : 3;
    *out++ = static_cast<char>(0xFF80 >> trailing | code_point >> 6 * trailing);
    while (trailing-- > 0)
        *out++ = static_cast<char>(0x80 | (code_point >> 6 * trailing & 0x3F));
    return out;
}

inline void append_utf8(std::string& text, char32_t code_point) {
    char bytes[4];
    for (const char *at = bytes, *end = encode_utf8(code_point, bytes); at != end; ++at)
        text += *at;
}

// How many of the bytes pass the test. Blocks of a fixed size let the compiler use vectors.
template <class Test>
std::size_t count_bytes(std::string_view text, const Test& test) {
    constexpr std::size_t block_size = 128;
    std::size_t count = 0;
    for (; text.size() >= block_size; text.remove_prefix(block_size)) {
        std::uint8_t in_block = 0;
        for (std::size_t i = 0; i < block_size; ++i)
            in_block = static_cast<std::uint8_t>(in_block + (test(bytes_of(text)[i]) ? 1 : 0));
        count += in_block;
    }
    for (const char byte : text)
        count += test(static_cast<std::uint8_t>(byte)) ? 1 : 0;
    return count;
}

inline std::size_t count_code_points(std::string_view text) {
    return count_bytes(text, [](std::uint8_t byte) { return !is_continuation(byte); });
}

// The bytes of the first character.
inline std::string_view first_character(std::string_view text) {
    std::size_t size = 1;
    while (size < text.size() && size < 4 && is_continuation(bytes_of(text)[size]))
        ++size;
    return text.substr(0, size);
}

// The offset of the first malformed sequence, or npos.
std::size_t find_invalid_utf8(std::string_view text);

// It reads the whole text, so it suits short ones.
bool is_ascii(std::string_view text);

} // namespace pegvm::vm
