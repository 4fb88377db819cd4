#include "vm/text/printable.hpp"

#include "vm/text/utf8.hpp"

namespace pegvm::vm {
namespace {

// Controls, and the characters that take no room, look like a plain space, or reorder the line around them.
bool is_invisible(char32_t c) {
    constexpr std::pair<char32_t, char32_t> ranges[] = {
        {0, 0x1F},        {0x7F, 0xA0},     {0xAD, 0xAD},     {0x34F, 0x34F},     {0x61C, 0x61C},
        {0x115F, 0x1160}, {0x1680, 0x1680}, {0x17B4, 0x17B5}, {0x180B, 0x180F},   {0x2000, 0x200F},
        {0x2028, 0x202F}, {0x205F, 0x206F}, {0x3000, 0x3000}, {0x3164, 0x3164},   {0xFE00, 0xFE0F},
        {0xFEFF, 0xFEFF}, {0xFFA0, 0xFFA0}, {0xFFF0, 0xFFFB}, {0x1D173, 0x1D17A}, {0xE0000, 0xE0FFF}};
    return std::ranges::any_of(ranges,
                               [&](const auto& range) { return c >= range.first && c <= range.second; });
}

void append_escape(std::string& out, std::string_view prefix, char32_t value, int digits) {
    out += prefix;
    while (digits-- > 0)
        out += "0123456789abcdef"[value >> 4 * digits & 15];
}

void append_valid(std::string& out, std::string_view text, bool in_quotes) {
    const std::uint8_t* end = bytes_of(text) + text.size();
    for (const std::uint8_t* at = bytes_of(text); at != end;) {
        const char32_t c = decode_utf8(at, end);
        if (c == '\n' || c == '\r' || c == '\t') {
            out += c == '\n' ? "\\n" : c == '\r' ? "\\r" : "\\t";
        } else if (is_invisible(c)) {
            append_escape(out, c > 0xFFFF ? "\\U" : "\\u", c, c > 0xFFFF ? 8 : 4);
        } else {
            if (in_quotes && (c == '"' || c == '\\'))
                out += '\\';
            append_utf8(out, c);
        }
    }
}

std::string escape(std::string_view text, bool in_quotes) {
    std::string out;
    for (;;) {
        const std::size_t invalid = find_invalid_utf8(text);
        append_valid(out, text.substr(0, invalid), in_quotes);
        if (invalid == std::string_view::npos)
            return out;
        append_escape(out, "\\x", bytes_of(text)[invalid], 2);
        text.remove_prefix(invalid + 1);
    }
}

} // namespace

std::string printable(std::string_view text) {
    return escape(text, false);
}

std::string in_hex(std::string_view bytes) {
    std::string out;
    for (const char byte : bytes)
        append_escape(out, out.empty() ? "" : " ", static_cast<std::uint8_t>(byte), 2);
    return out;
}

std::string quote(std::string_view text) {
    return '"' + escape(text, true) + '"';
}

std::string either_of(const std::vector<std::string>& items) {
    std::string text;
    for (std::size_t i = 0; i < items.size(); ++i)
        text += (i == 0 ? "" : i + 1 == items.size() ? " or " : ", ") + items[i];
    return text;
}

} // namespace pegvm::vm
