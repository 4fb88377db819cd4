#include "compiler/support/scanner.hpp"

#include "vm/text/utf8.hpp"

#include <charconv>

namespace pegvm::compiler {
namespace {

// A level of brackets can be several levels of the IR.
constexpr std::size_t deepest_brackets = 100;

} // namespace

Scanner::Nested::Nested(Scanner& scanner) : scanner_(scanner) {
    if (scanner.depth_ == deepest_brackets)
        fail(scanner.here(), "this is nested more than " + std::to_string(deepest_brackets) +
                                 " levels deep; move inner parts to rules of their own");
    ++scanner.depth_;
}

char32_t Scanner::peek() const {
    return Scanner(*this).next();
}

char32_t Scanner::next() {
    if (at_end())
        return 0;
    const std::uint8_t* at = vm::bytes_of(text_) + offset_;
    const char32_t character = vm::decode_utf8(at, vm::bytes_of(text_) + text_.size());
    offset_ = static_cast<std::size_t>(at - vm::bytes_of(text_));
    return character;
}

bool Scanner::take(std::string_view text) {
    if (!at(text))
        return false;
    offset_ += text.size();
    return true;
}

bool Scanner::skip_to(std::string_view text) {
    offset_ = std::min(text_.find(text, offset_), text_.size());
    return !at_end();
}

bool Scanner::skip_to_line_end() {
    offset_ = std::min(text_.find_first_of("\r\n", offset_), text_.size());
    return !at_end();
}

bool Scanner::at_limit_of_literal() const {
    return at_end() || at("\n") ||
           (at("\r") && text_.ends_with('\r') && text_.find('\n') == std::string_view::npos);
}

std::string_view Scanner::name(bool (*is_letter)(char32_t), std::string_view wanted) {
    const Location start = here();
    if (!is_letter(peek()))
        expected(wanted);
    while (is_letter(peek()) || (peek() >= '0' && peek() <= '9'))
        next();
    return since(start);
}

std::optional<char32_t> Scanner::take_hex(std::size_t least, std::size_t most) {
    const std::string_view digits = rest().substr(0, most);
    std::uint32_t value = 0;
    const char* end = std::from_chars(digits.data(), digits.data() + digits.size(), value, 16).ptr;
    const auto count = static_cast<std::size_t>(end - digits.data());
    if (count < least)
        return std::nullopt;
    offset_ += count;
    return value;
}

void Scanner::fail(Location location, std::string message) {
    throw SyntaxError{{location, std::move(message)}};
}

void Scanner::expected(std::string_view wanted) const {
    const std::string found = at_end() ? "the end of the file" : quote(vm::first_character(rest()));
    fail(here(), "expected " + std::string(wanted) + ", found " + found);
}

} // namespace pegvm::compiler
