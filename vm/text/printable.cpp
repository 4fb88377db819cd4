#include "vm/text/printable.hpp"

#include "vm/text/utf8.hpp"

namespace pegvm::vm {
namespace {

// Controls, and the characters that take no room or reorder the line around them.
bool is_invisible(char32_t c) {
    return c < 0x20 || (c >= 0x7F && c <= 0xA0) || c == 0x61C || (c >= 0x200B && c <= 0x200F) ||
           (c >= 0x2028 && c <= 0x202E) || (c >= 0x2060 && c <= 0x2069) || c == 0xFEFF;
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
            append_escape(out, "\\u", c, 4);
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
