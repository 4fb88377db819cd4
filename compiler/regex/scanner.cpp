#include "compiler/regex/scanner.hpp"

#include "compiler/unicode/case_folding.hpp"
#include "compiler/unicode/properties.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>
#include <charconv>

namespace pegvm::compiler::regex {
namespace {

using vm::CodePointSet;

bool is_letter(char32_t character) {
    return (character | 0x20) >= 'a' && (character | 0x20) <= 'z';
}

bool is_digit(char32_t character) {
    return character >= '0' && character <= '9';
}

// ECMAScript's WhiteSpace and LineTerminator. A byte above ASCII is no space, and is often a part of a
// letter.
CodePointSet space_characters(vm::Alphabet alphabet) {
    if (alphabet.is_bytes)
        return CodePointSet({{'\t', '\r'}, {' ', ' '}});
    return CodePointSet({{'\t', '\r'},
                         {' ', ' '},
                         {0xA0, 0xA0},
                         {0x1680, 0x1680},
                         {0x2000, 0x200A},
                         {0x2028, 0x2029},
                         {0x202F, 0x202F},
                         {0x205F, 0x205F},
                         {0x3000, 0x3000},
                         {0xFEFF, 0xFEFF}});
}

bool is_name_character(char32_t character, bool first) {
    if (character < 0x80)
        return is_letter(character) || character == '_' || character == '$' ||
               (!first && is_digit(character));
    static const CodePointSet starts = unicode::property_set("ID_Start").value_or(CodePointSet());
    static const CodePointSet joiners = CodePointSet::range(0x200C, 0x200D);
    static const CodePointSet parts = unicode::property_set("ID_Continue").value_or(CodePointSet()) | joiners;
    return (first ? starts : parts).has(character);
}

} // namespace

CodePointSet word_characters(bool ignore_case) {
    const CodePointSet ascii({{'0', '9'}, {'A', 'Z'}, {'_', '_'}, {'a', 'z'}});
    return ignore_case ? unicode::with_other_cases(ascii) : ascii;
}

bool Scanner::take(std::string_view text) {
    if (!sees(text))
        return false;
    offset_ += text.size();
    return true;
}

char32_t Scanner::take_character() {
    const std::uint8_t* const begin = vm::bytes_of(text_);
    const std::uint8_t* at = begin + offset_;
    const char32_t character = vm::decode_utf8(at, begin + text_.size());
    offset_ = at - begin;
    return character;
}

std::optional<std::uint64_t> Scanner::take_number() {
    std::uint64_t number = UINT64_MAX;
    const auto [end, error] = std::from_chars(text_.data() + offset_, text_.data() + text_.size(), number);
    if (error == std::errc::invalid_argument)
        return std::nullopt;
    offset_ = end - text_.data();
    return number;
}

std::string Scanner::take_group_name(std::size_t from) {
    std::string name;
    while (name.empty() || !take(">")) {
        if (at_end())
            fail("a group name is not closed by \">\"", from);
        const std::optional<char32_t> escaped = take_unicode_escape();
        const char32_t character = escaped ? *escaped : take_character();
        if (!is_name_character(character, name.empty()))
            fail("a group name must be an identifier", from);
        vm::append_utf8(name, character);
    }
    return name;
}

CodePointSet Scanner::take_set(bool ignore_case) {
    if (sees("["))
        return take_class(ignore_case);
    std::optional<CodePointSet> members = take_class_escape(ignore_case);
    if (!members)
        members = CodePointSet::of(take_literal(false));
    return ignore_case ? unicode::with_other_cases(*members) : *std::move(members);
}

void Scanner::fail(std::string reason, std::size_t from) const {
    throw SyntaxError{std::move(reason), text_.substr(from, offset_ - from)};
}

CodePointSet Scanner::take_class(bool ignore_case) {
    const std::size_t class_start = offset_++;
    const bool negated = take("^");
    std::vector<CodePointSet::Range> ranges;
    // Adds a member, and returns it if it is a single character.
    const auto take_member = [&]() -> std::optional<char32_t> {
        if (at_end())
            fail("a class is not closed by \"]\"", class_start);
        if (const std::optional<CodePointSet> members = take_class_escape(ignore_case)) {
            ranges.insert(ranges.end(), members->ranges().begin(), members->ranges().end());
            return std::nullopt;
        }
        const char32_t character = take_literal(true);
        ranges.push_back({character, character});
        return character;
    };
    while (!take("]")) {
        const std::size_t from = offset_;
        const std::optional<char32_t> first = take_member();
        if (sees("-]") || !take("-"))
            continue;
        const std::optional<char32_t> last = take_member();
        if (!first || !last)
            ranges.push_back({'-', '-'});
        else if (*first <= *last)
            ranges.push_back({*first, *last});
        else
            fail("a range is out of order", from);
    }
    CodePointSet members(std::move(ranges));
    if (ignore_case)
        members = unicode::with_other_cases(members);
    return negated ? ~members : members;
}

std::optional<CodePointSet> Scanner::take_class_escape(bool ignore_case) {
    const std::size_t from = offset_;
    if (take("\\") && !at_end()) {
        const char letter = text_[offset_++];
        switch (letter) {
        case 'd': return CodePointSet::range('0', '9');
        case 'D': return ~CodePointSet::range('0', '9');
        case 's': return space_characters(alphabet_);
        case 'S': return ~space_characters(alphabet_);
        case 'w': return word_characters(ignore_case);
        case 'W': return ~word_characters(ignore_case);
        case 'p':
        case 'P':
            if (take("{"))
                return letter == 'p' ? take_property(from) : ~take_property(from);
            break;
        default: break;
        }
    }
    offset_ = from;
    return std::nullopt;
}

CodePointSet Scanner::take_property(std::size_t from) {
    const std::size_t close = text_.find('}', offset_);
    if (close == std::string_view::npos)
        fail("a property is not closed by \"}\"", from);
    const std::string name(text_.substr(offset_, close - offset_));
    offset_ = close + 1;
    if (std::optional<CodePointSet> members = unicode::property_set(name))
        return *std::move(members);
    if (unicode::property_set("Script=" + name))
        fail("a script needs \"Script=\" before its name", from);
    fail("there is no such Unicode property in ECMAScript, where case and underscores count", from);
}

// As browsers do, takes an escape with no other meaning for the character itself.
char32_t Scanner::take_literal(bool in_class) {
    const std::size_t from = offset_;
    if (const std::optional<char32_t> escaped = take_unicode_escape())
        return *escaped;
    if (!take("\\"))
        return take_character();
    if (at_end())
        fail("a backslash has nothing to escape", from);
    if (const std::optional<char32_t> octal = take_digits(8, 1, text_[offset_] < '4' ? 3 : 2))
        return *octal;
    switch (const char32_t letter = take_character()) {
    case 'b': return '\b';
    case 'f': return '\f';
    case 'n': return '\n';
    case 'r': return '\r';
    case 't': return '\t';
    case 'v': return '\v';
    case 'x': return take_digits(16, 2, 2).value_or(letter);
    case 'c': {
        const char32_t control = at_end() ? 0 : take_character();
        if (is_letter(control) || (in_class && (is_digit(control) || control == '_')))
            return control % 32;
        offset_ = from + 1;
        return '\\';
    }
    default: return letter;
    }
}

std::optional<char32_t> Scanner::take_unicode_escape() {
    const std::size_t from = offset_;
    if (take("\\u{")) {
        const std::optional<char32_t> character = take_digits(16, 1, text_.size());
        if (!character || !take("}") || *character > vm::max_code_point)
            fail("a code point must be hexadecimal, at most 10FFFF, and closed by \"}\"", from);
        return character;
    }
    const auto take_unit = [&](char32_t lowest, char32_t highest) -> std::optional<char32_t> {
        const std::size_t unit_start = offset_;
        const std::optional<char32_t> unit = take("\\u") ? take_digits(16, 4, 4) : std::nullopt;
        if (unit && *unit >= lowest && *unit <= highest)
            return unit;
        offset_ = unit_start;
        return std::nullopt;
    };
    const std::optional<char32_t> high = take_unit(0xD800, 0xDBFF);
    if (!high)
        return take_unit(0, 0xFFFF);
    const std::optional<char32_t> low = take_unit(0xDC00, 0xDFFF);
    return low ? 0x10000 + ((*high - 0xD800) << 10) + (*low - 0xDC00) : *high;
}

std::optional<char32_t> Scanner::take_digits(unsigned base, std::size_t at_least, std::size_t at_most) {
    const std::string_view digits = text_.substr(offset_, at_most);
    std::uint32_t value = UINT32_MAX;
    const char* const end =
        std::from_chars(digits.data(), digits.data() + digits.size(), value, static_cast<int>(base)).ptr;
    const std::size_t count = end - digits.data();
    if (count < at_least)
        return std::nullopt;
    offset_ += count;
    return value;
}

} // namespace pegvm::compiler::regex
