#include "tools/workbench/types/names.hpp"

#include "vm/text/utf8.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace pegvm::workbench {
namespace {

constexpr std::string_view keywords =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t "
    "class co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue "
    "decltype default delete do double dynamic_cast else enum explicit export extern false float for friend "
    "goto "
    "if inline int long mutable namespace new noexcept not not_eq nullptr operator or or_eq private "
    "protected "
    "public register reinterpret_cast requires return short signed sizeof static static_assert static_cast "
    "struct switch template this thread_local throw true try typedef typeid typename typeof union unsigned "
    "using "
    "virtual void volatile wchar_t while xor xor_eq ";
constexpr std::string_view macros = " alloca assert errno i386 linux major minor offsetof setjmp stderr "
                                    "stdin stdout unix va_arg va_end va_start ";
constexpr std::string_view common_members =
    " build continues fits is_error kind node none of over parts pass read "
    "text trivia_after trivia_before variant which "
    "which_at ";

bool is_among(std::string_view list, std::string_view word) {
    return list.find(fmt::format(" {} ", word)) != std::string_view::npos;
}

bool is_lower(char32_t c) {
    return c >= 'a' && c <= 'z';
}

bool is_upper(char32_t c) {
    return c >= 'A' && c <= 'Z';
}

bool is_digit(char32_t c) {
    return c >= '0' && c <= '9';
}

std::string spelt_out(char32_t character) {
    constexpr std::string_view signs = "\t\n\r !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
    constexpr std::string_view names[] = {"tab",
                                          "newline",
                                          "carriage_return",
                                          "space",
                                          "bang",
                                          "quote",
                                          "hash",
                                          "dollar",
                                          "percent",
                                          "ampersand",
                                          "apostrophe",
                                          "open_paren",
                                          "close_paren",
                                          "star",
                                          "plus",
                                          "comma",
                                          "minus",
                                          "dot",
                                          "slash",
                                          "colon",
                                          "semicolon",
                                          "less",
                                          "equal",
                                          "greater",
                                          "question",
                                          "at",
                                          "open_bracket",
                                          "backslash",
                                          "close_bracket",
                                          "caret",
                                          "underscore",
                                          "backtick",
                                          "open_brace",
                                          "bar",
                                          "close_brace",
                                          "tilde"};
    static_assert(signs.size() == std::size(names));
    const std::size_t index = character < 0x80 ? signs.find(static_cast<char>(character)) : std::string::npos;
    return index < signs.size() ? std::string(names[index])
                                : fmt::format("u{:04x}", std::uint32_t{character});
}

std::string words(std::string_view text, bool spells_punctuation) {
    std::string all;
    bool in_word = false;
    char32_t before = 0;
    for (const std::uint8_t *at = vm::bytes_of(text), *end = at + text.size(); at != end;) {
        const char32_t c = vm::decode_utf8(at, end);
        const bool plain = is_lower(c) || is_upper(c) || is_digit(c);
        // A capital begins a word, except within a run of them: HTTPServer is http_server.
        const bool continues =
            in_word && plain && (!is_upper(c) || (is_upper(before) && (at == end || !is_lower(*at))));
        if (plain || spells_punctuation || c >= 0x80) {
            all += continues || all.empty() ? "" : "_";
            all += plain ? std::string(1, static_cast<char>(c | 0x20)) : spelt_out(c);
        }
        in_word = plain;
        before = c;
    }
    return all;
}

std::string beginning_with_a_letter(const std::string& words) {
    return is_digit(words.front()) ? "n" + words : words;
}

} // namespace

std::string words_of_text(std::string_view text) {
    return text.empty() ? "empty" : words(text, true);
}

std::string words_of_name(std::string_view name) {
    const std::string found = words(name, false);
    return found.empty() ? words_of_text(name) : found;
}

std::string plural(const std::string& words) {
    if (words.ends_with('s'))
        return words + "_list";
    if (words.ends_with('x') || words.ends_with("ch") || words.ends_with("sh"))
        return words + "es";
    const bool y_changes = words.size() > 1 && words.ends_with('y') &&
                           std::string_view("aeiou_").find(words[words.size() - 2]) == std::string::npos;
    return y_changes ? words.substr(0, words.size() - 1) + "ies" : words + "s";
}

std::string type_name(const std::string& words) {
    std::string name;
    bool begins_word = true;
    for (const char c : beginning_with_a_letter(words)) {
        if (c != '_')
            name += begins_word && is_lower(c) ? static_cast<char>(c - 0x20) : c;
        begins_word = c == '_';
    }
    // Names in capitals are for macros, such as B0 and EOF.
    return name.size() > 1 && std::ranges::none_of(name, is_lower) ? name + "Node" : name;
}

std::string member_name(const std::string& words) {
    const bool taken =
        is_among(keywords, words) || is_among(macros, words) || is_among(common_members, words);
    return taken ? words + "_" : beginning_with_a_letter(words);
}

bool is_namespace(std::string_view name) {
    for (;;) {
        const std::string_view part = name.substr(0, name.find("::"));
        const auto in_identifier = [](char c) {
            return is_lower(c) || is_upper(c) || is_digit(c) || c == '_';
        };
        if (part.empty() || is_digit(part[0]) || !std::ranges::all_of(part, in_identifier) ||
            is_among(keywords, part) || is_among(macros, part) || part == "std" || part == "pegvm")
            return false;
        if (part.size() == name.size())
            return true;
        name.remove_prefix(part.size() + 2);
    }
}

std::string string_literal(std::string_view text) {
    std::string literal = "\"";
    for (const char c : text) {
        const auto byte = static_cast<unsigned char>(c);
        // A question mark could begin a trigraph.
        const bool plain = byte >= ' ' && byte <= '~' && c != '"' && c != '\\' && c != '?';
        literal += plain ? std::string(1, c) : fmt::format("\\{:03o}", byte);
    }
    literal += '"';
    return text.find('\0') == std::string_view::npos
               ? literal
               : fmt::format("std::string_view({}, {})", literal, text.size());
}

std::string Scope::claim(const std::string& name) {
    const bool parted = is_lower(name.front()) && !name.ends_with('_');
    int& uses = uses_[name];
    if (++uses == 1)
        return name;
    for (;; ++uses)
        if (std::string numbered = name + (parted ? "_" : "") + std::to_string(uses);
            uses_.try_emplace(numbered, 1).second)
            return numbered;
}

} // namespace pegvm::workbench
