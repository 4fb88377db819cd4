#include "vm/errors/messages.hpp"

#include "vm/text/printable.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>

namespace pegvm::vm {
namespace {

constexpr std::size_t most_listed = 12;
constexpr std::size_t longest_word_shown = 24;

std::vector<std::string> worth_saying(std::span<const Expectation* const> misses) {
    using enum Expectation::Weight;
    const auto has = [&](Expectation::Weight weight) {
        return std::ranges::any_of(misses, [&](const Expectation* miss) { return miss->weight == weight; });
    };
    const bool only_normal = has(normal) && has(filler);
    std::vector<std::string> texts;
    for (const Expectation* miss : misses)
        if (!only_normal || miss->weight == normal)
            texts.insert(texts.end(), miss->texts.begin(), miss->texts.end());
    std::ranges::sort(texts);
    texts.erase(std::unique(texts.begin(), texts.end()), texts.end());
    return texts;
}

std::string list_in_words(std::vector<std::string> items) {
    if (items.size() > most_listed) {
        // Names say more than literals do, so they are the last to be cut.
        const std::size_t left_out = items.size() - (most_listed - 1);
        std::stable_partition(items.begin(), items.end(),
                              [](const std::string& item) { return !item.starts_with('"'); });
        items.resize(most_listed - 1);
        std::ranges::sort(items);
        items.push_back(std::to_string(left_out) + " more");
    }
    return either_of(items);
}

bool is_word_character(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
}

std::string describe_found(std::string_view rest) {
    if (rest.empty())
        return "end of input";
    if (rest.front() == '\n')
        return "end of line";
    if (rest.front() == '\r')
        return R"(a carriage return; the grammar does not accept "\r" here, so save the file with LF line )"
               "endings or allow CRLF in the grammar";
    const std::string_view start = rest.substr(0, longest_word_shown);
    const auto word =
        static_cast<std::size_t>(std::ranges::find_if_not(start, is_word_character) - start.begin());
    return quote(word > 0 ? rest.substr(0, word) : first_character(rest));
}

} // namespace

Error syntax_error(Locator& locator, std::string_view input, std::size_t offset,
                   std::span<const Expectation* const> misses) {
    std::vector<std::string> expected = worth_saying(misses);
    const std::string found = describe_found(input.substr(offset));
    std::string message =
        expected.empty() ? "unexpected " + found : "expected " + list_in_words(expected) + ", found " + found;
    if (input.substr(offset).starts_with('\0') && offset < 4)
        message += "; if the file is UTF-16 or UTF-32 without a byte-order mark, name that with --encoding";
    Error error = locator.error(Error::Kind::syntax, offset, std::move(message));
    error.expected = std::move(expected);
    return error;
}

std::string encoding_message(char byte, std::size_t offset) {
    return "invalid UTF-8: byte " + printable({&byte, 1}) + " at offset " + std::to_string(offset) +
           "; name the file's encoding with --encoding, such as windows-1252";
}

Error encoding_error(std::string_view text, std::size_t offset) {
    return Locator(text).error(Error::Kind::encoding, offset, encoding_message(text[offset], offset));
}

} // namespace pegvm::vm
