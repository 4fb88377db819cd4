#pragma once

#include "vm/text/alphabet.hpp"
#include "vm/text/code_point_set.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace pegvm::compiler::regex {

struct SyntaxError {
    std::string reason;
    // The part of the regex that is at fault.
    std::string_view fragment;
};

// What `\w` matches.
vm::CodePointSet word_characters(bool ignore_case);

// Reads the smallest parts of a regex: characters, escapes, classes, numbers and names.
class Scanner {
public:
    explicit Scanner(std::string_view text, vm::Alphabet alphabet = {}) : text_(text), alphabet_(alphabet) {}

    std::size_t offset() const { return offset_; }
    void rewind(std::size_t offset) { offset_ = offset; }
    bool at_end() const { return offset_ == text_.size(); }
    bool sees(std::string_view text) const { return text_.substr(offset_).starts_with(text); }
    bool take(std::string_view text);
    char32_t take_character();

    // Decimal digits. A number too large for the result saturates.
    std::optional<std::uint64_t> take_number();
    // A group's name and the `>` after it. `from` is where the construct began, for errors.
    std::string take_group_name(std::size_t from);
    // One character, escape or bracketed class.
    vm::CodePointSet take_set(bool ignore_case);

    // Blames the text from `from` to the current offset.
    [[noreturn]] void fail(std::string reason, std::size_t from) const;

private:
    vm::CodePointSet take_class(bool ignore_case);
    std::optional<vm::CodePointSet> take_class_escape(bool ignore_case);
    vm::CodePointSet take_property(std::size_t from);
    char32_t take_literal(bool in_class);
    std::optional<char32_t> take_unicode_escape();
    std::optional<char32_t> take_digits(unsigned base, std::size_t at_least, std::size_t at_most);

    std::string_view text_;
    vm::Alphabet alphabet_;
    std::size_t offset_ = 0;
};

} // namespace pegvm::compiler::regex
