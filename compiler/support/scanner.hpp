#pragma once

#include "compiler/support/problems.hpp"

#include <optional>

namespace pegvm::compiler {

// A place in the valid UTF-8 text of a grammar, for the front ends that read their notation by hand.
class Scanner {
public:
    // Ends the reading of a file.
    struct SyntaxError {
        Problem problem;
    };

    // Counts one level of nesting for as long as it lives.
    class Nested {
    public:
        explicit Nested(Scanner& scanner);
        Nested(const Nested&) = delete;
        Nested& operator=(const Nested&) = delete;
        ~Nested() { --scanner_.depth_; }

    private:
        Scanner& scanner_;
    };

    Scanner(std::string_view text, std::uint32_t file) : text_(text), file_(file) {}

    Location here() const { return {file_, static_cast<std::uint32_t>(offset_)}; }
    void go_to(Location location) { offset_ = location.offset; }
    std::string_view rest() const { return text_.substr(offset_); }
    std::string_view since(Location start) const {
        return text_.substr(start.offset, offset_ - start.offset);
    }
    bool at_end() const { return offset_ == text_.size(); }
    bool at(std::string_view text) const { return rest().starts_with(text); }
    bool at_line_end() const { return at("\n") || at("\r"); }
    // Whether a literal that must be closed on its line can go no further. It may hold a CR, unless the
    // file's lines end in that alone.
    bool at_limit_of_literal() const;

    // The next character, or 0 at the end.
    char32_t peek() const;
    char32_t next();
    bool take(std::string_view text);
    // Moves to the next occurrence of the text, or else to the end, and tells whether the text was found.
    bool skip_to(std::string_view text);
    // The same for the next LF or CR.
    bool skip_to_line_end();
    // Takes a letter, and then letters and digits. If there is none, fails as `expected` does.
    std::string_view name(bool (*is_letter)(char32_t), std::string_view wanted);
    // The value of `least` to `most` hexadecimal digits.
    std::optional<char32_t> take_hex(std::size_t least, std::size_t most);

    // Both throw SyntaxError.
    [[noreturn]] static void fail(Location location, std::string message);
    [[noreturn]] void expected(std::string_view wanted) const;

private:
    std::string_view text_;
    std::uint32_t file_;
    std::size_t offset_ = 0;
    std::size_t depth_ = 0;
};

} // namespace pegvm::compiler
