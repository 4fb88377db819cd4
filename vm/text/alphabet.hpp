#pragma once

#include "vm/text/utf8.hpp"

#include <optional>

namespace pegvm::vm {

// What `--encoding` and `CompileOptions::encoding` call an input of bytes.
constexpr std::string_view bytes_encoding = "bytes";
constexpr char32_t max_byte_character = 0xFF;

// How the bytes of an input make characters. Either they are UTF-8, or each byte is the character of its
// number, as in Latin-1.
struct Alphabet {
    bool is_bytes = false;

    // Reads the character at `at`, which must be before `end`, and moves past it.
    char32_t read(const std::uint8_t*& at, const std::uint8_t* end) const {
        return *at < 0x80 || is_bytes ? *at++ : decode_utf8(at, end);
    }
    // Whether the byte continues a character that began before it.
    bool continues(std::uint8_t byte) const { return !is_bytes && is_continuation(byte); }
    std::size_t count(std::string_view text) const {
        return is_bytes ? text.size() : count_code_points(text);
    }
    std::string_view first(std::string_view text) const {
        return is_bytes ? text.substr(0, 1) : first_character(text);
    }
    // The start of a valid text, in whole characters of at most that many bytes.
    std::string_view start_of(std::string_view text, std::size_t most) const {
        while (most < text.size() && continues(bytes_of(text)[most]))
            --most;
        return text.substr(0, most);
    }
    // The offset of the first byte that makes no character, or npos.
    std::size_t find_invalid(std::string_view text) const {
        return is_bytes ? std::string_view::npos : find_invalid_utf8(text);
    }
    std::string_view without_byte_order_mark(std::string_view text) const {
        return is_bytes ? text : vm::without_byte_order_mark(text);
    }

    // A piece of the input as UTF-8: the piece itself, or a view of `storage`.
    std::string_view as_utf8(std::string_view piece, std::string& storage) const;
    std::string as_utf8(std::string_view piece) const;
    // The input that spells a UTF-8 text, or nothing if the alphabet lacks one of its characters.
    std::optional<std::string> as_input(std::string_view text) const;

    // Only a grammar knows what white space is. Messages, recovery and the splitting of records have to
    // guess, and all of them guess with this.
    static constexpr std::string_view white_space = " \t\r\n";
    static bool is_blank(std::string_view text) { return text.find_first_not_of(white_space) == text.npos; }
};

constexpr Alphabet utf8_alphabet{false};
constexpr Alphabet byte_alphabet{true};

} // namespace pegvm::vm
