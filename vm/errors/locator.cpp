#include "vm/errors/locator.hpp"

#include "vm/text/alphabet.hpp"
#include "vm/text/census.hpp"
#include "vm/text/printable.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>

namespace pegvm::vm {
namespace {

// In code points. With the ellipses and a margin, the window fits a terminal of 100 columns.
constexpr std::size_t shown_before = 50;
constexpr std::size_t shown_after = 35;

bool is_line_end(char character) {
    return character == '\n' || character == '\r';
}

std::string show(std::string_view text) {
    std::string spaced;
    for (const char character : text)
        spaced += character == '\t' ? std::string_view("    ") : std::string_view(&character, 1);
    return printable(spaced);
}

std::string window_before(std::string_view text, std::size_t offset) {
    // The LF of a CRLF is still on the line that the CR ends.
    if (offset > 0 && text.substr(offset - 1, 2) == "\r\n")
        --offset;
    std::size_t start = offset;
    for (std::size_t shown = 0; start > 0 && !is_line_end(text[start - 1]); --start) {
        if (shown == shown_before || offset - start >= 4 * shown_before)
            return "..." + show(text.substr(start, offset - start));
        shown += is_continuation(bytes_of(text)[start - 1]) ? 0 : 1;
    }
    return show(text.substr(start, offset - start));
}

std::string window_after(std::string_view rest) {
    std::size_t size = 0;
    for (std::size_t shown = 0; size < rest.size() && !is_line_end(rest[size]); ++shown) {
        if (shown == shown_after)
            return show(rest.substr(0, size)) + "...";
        size += first_character(rest.substr(size)).size();
    }
    return show(rest.substr(0, size));
}

// Bytes have no lines, so an error shows those that lead up to it, as a hex dump does. It shows none after
// its own, for which a stream would have to wait.
void show_bytes(std::string_view text, std::size_t offset, Error& error) {
    constexpr std::size_t bytes_before = 15;
    const std::size_t start = offset - std::min(offset, bytes_before);
    std::string letters(text.substr(start, offset + 1 - start));
    std::ranges::replace_if(
        letters, [](char byte) { return byte < ' ' || byte > '~'; }, '.');
    error.text_before = in_hex(text.substr(start, offset - start)) + (offset > start ? " " : "");
    error.text_after = (offset < text.size() ? in_hex(text.substr(offset, 1)) : "  ") + "  |" + letters + "|";
}

} // namespace

Locator::Place Locator::locate(std::size_t offset) {
    if (offset < offset_) {
        offset_ = 0;
        place_ = first_place_;
    }
    const std::string_view passed = text_.substr(offset_, offset - offset_);
    std::size_t line_start = 0;
    const auto add_lines = [&](std::size_t count, std::size_t last_start) {
        place_ = {place_.line + count, 1};
        line_start = std::max(line_start, last_start);
    };
    if (const std::size_t count = count_bytes(passed, [](std::uint8_t byte) { return byte == '\n'; }))
        add_lines(count, passed.rfind('\n') + 1);
    for (std::size_t at = 0; (at = passed.find('\r', at)) != std::string_view::npos;)
        if (++at; text_.substr(offset_ + at, 1) != "\n")
            add_lines(1, at);
    place_.column += alphabet_.count(passed.substr(line_start));
    offset_ = offset;
    return place_;
}

Error Locator::error(Error::Kind kind, std::size_t offset, std::string message) {
    offset = std::min(offset, text_.size());
    const Place place = locate(offset);
    Error error{.kind = kind,
                .offset = first_offset_ + offset,
                .line = place.line,
                .column = place.column,
                .message = std::move(message)};
    if (alphabet_.is_bytes) {
        name_offset(error.message, error.offset);
        show_bytes(text_, offset, error);
    } else {
        error.text_before = window_before(text_, offset);
        error.text_after = window_after(text_.substr(offset));
    }
    return error;
}

void name_offset(std::string& message, std::size_t offset) {
    constexpr std::string_view label = " (offset ";
    if (const std::size_t old = message.rfind(label);
        old != std::string::npos && message.find(')', old) + 1 == message.size())
        message.resize(old);
    message.append(label).append(std::to_string(offset)) += ')';
}

Error::Note Locator::note(std::size_t offset, std::string message) const {
    Locator from = *this;
    if (offset < offset_) {
        const std::size_t line_start = offset == 0 ? 0 : text_.find_last_of("\r\n", offset - 1) + 1;
        const std::size_t lines_back = Locator(text_, alphabet_, line_start, {0, 1}).locate(offset_).line;
        from.offset_ = line_start;
        from.place_ = line_start == 0 ? first_place_ : Place{place_.line - lines_back, 1};
    }
    Error placed = from.error(Error::Kind::syntax, offset, std::move(message));
    return {placed.offset,
            placed.line,
            placed.column,
            std::move(placed.message),
            std::move(placed.text_before),
            std::move(placed.text_after)};
}

Origin origin_after(const Origin& origin, std::string_view text, std::size_t count, Alphabet alphabet) {
    const std::string_view passed = text.substr(0, count);
    const Census census = take_census(passed);
    const std::size_t characters = alphabet.is_bytes ? count : count - census.continuations;
    Locator::Place place{origin.line, origin.column + characters};
    if (census.carriage_returns > 0)
        place = Locator(text, alphabet, origin).locate(count);
    else if (census.line_feeds > 0)
        place = {origin.line + census.line_feeds, 1 + alphabet.count(passed.substr(passed.rfind('\n') + 1))};
    return {origin.offset + count, origin.code_points + characters,
            origin.utf16_units + characters + (alphabet.is_bytes ? 0 : census.four_byte_leads), place.line,
            place.column};
}

} // namespace pegvm::vm

std::string pegvm::to_string(const Error& error) {
    if (error.line == 0)
        return (error.file.empty() ? "" : error.file + ": ") + error.message;
    return (error.file.empty() ? "" : error.file + ":") + std::to_string(error.line) + ":" +
           std::to_string(error.column) + ": " + error.message;
}
