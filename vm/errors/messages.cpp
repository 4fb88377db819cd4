#include "vm/errors/messages.hpp"

#include "vm/text/alphabet.hpp"
#include "vm/text/edit_distance.hpp"
#include "vm/text/printable.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>

namespace pegvm::vm {
namespace {

constexpr std::size_t most_listed = 12;
constexpr std::size_t most_alike_listed = 5;
// In code points.
constexpr std::size_t longest_word_shown = 48;

std::vector<std::string> worth_saying(std::span<const Expectation* const> failures) {
    using enum Expectation::Weight;
    const auto has = [&](Expectation::Weight weight) {
        return std::ranges::any_of(failures,
                                   [&](const Expectation* failure) { return failure->weight == weight; });
    };
    const bool only_normal = has(normal) && has(filler);
    const bool has_terminals = has(normal) || has(line_end) || has(filler);
    std::vector<std::string> texts;
    for (const Expectation* failure : failures)
        if (failure->weight < message &&
            (failure->weight == condition ? !has_terminals : !only_normal || failure->weight == normal))
            texts.insert(texts.end(), failure->texts.begin(), failure->texts.end());
    std::ranges::sort(texts);
    texts.erase(std::unique(texts.begin(), texts.end()), texts.end());
    return texts;
}

// Moves the items that are spelt most like the word to the front, and gives the end of those.
auto move_alike_first(std::vector<std::string>& items, std::string_view word) {
    std::vector<std::pair<std::size_t, std::size_t>> alike;
    for (std::size_t index = 0; index < items.size() && !word.empty(); ++index) {
        const std::size_t open = items[index].find('"'), close = items[index].rfind('"');
        const std::string_view text =
            open < close ? std::string_view(items[index]).substr(open + 1, close - open - 1) : items[index];
        const std::size_t longer = std::max(text.size(), word.size()),
                          shorter = std::min(text.size(), word.size());
        if (longer > 4 * longest_word_shown)
            continue;
        const bool is_start =
            shorter > 1 && edit_distance(word.substr(0, shorter), text.substr(0, shorter)) == 0;
        if (const std::size_t distance = edit_distance(word, text); is_start || 2 * distance <= longer)
            alike.emplace_back(distance, index);
    }
    std::ranges::sort(alike);
    alike.resize(std::min(alike.size(), most_alike_listed));
    std::ranges::sort(alike, {}, &std::pair<std::size_t, std::size_t>::second);
    auto end = items.begin();
    for (const auto& [distance, index] : alike) {
        const auto item = items.begin() + static_cast<std::ptrdiff_t>(index);
        end = std::rotate(end, item, item + 1);
    }
    return end;
}

std::string list_in_words(std::vector<std::string> items, std::string_view word_found) {
    if (items.size() > most_listed) {
        // Names say more than literals do, so names are kept in preference to literals.
        const std::size_t left_out = items.size() - (most_listed - 1);
        std::stable_partition(move_alike_first(items, word_found), items.end(),
                              [](const std::string& item) { return !item.starts_with('"'); });
        items.resize(most_listed - 1);
        std::ranges::sort(items);
        items.push_back(std::to_string(left_out) + " more");
    }
    return either_of(items);
}

// The VM has no Unicode tables, so beyond ASCII this goes by the blocks of punctuation and symbols.
bool is_word_character(char32_t c) {
    if (c < 0x80)
        return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || (c >= '0' && c <= '9') || c == '_';
    constexpr std::pair<char32_t, char32_t> others[] = {
        {0x80, 0xB4},      {0xB6, 0xBF},     {0xD7, 0xD7},     {0xF7, 0xF7},     {0x60C, 0x60D},
        {0x61B, 0x61F},    {0x964, 0x965},   {0x1680, 0x1680}, {0x2000, 0x200B}, {0x200E, 0x2BFF},
        {0x2E00, 0x2E7F},  {0x3000, 0x3004}, {0x3008, 0x3020}, {0xFE10, 0xFE1F}, {0xFE30, 0xFE6F},
        {0xFEFF, 0xFF0F},  {0xFF1A, 0xFF20}, {0xFF3B, 0xFF40}, {0xFF5B, 0xFF65}, {0xFFE0, 0xFFFF},
        {0x1F000, 0x1FAFF}};
    return std::ranges::none_of(others,
                                [&](const auto& range) { return c >= range.first && c <= range.second; });
}

std::string_view leading_word(std::string_view text, std::size_t most_characters) {
    const std::uint8_t *const begin = bytes_of(text), *const end = begin + text.size(), *word_end = begin;
    for (const std::uint8_t* at = begin;
         at != end && most_characters-- > 0 && is_word_character(decode_utf8(at, end));)
        word_end = at;
    return text.substr(0, static_cast<std::size_t>(word_end - begin));
}

std::string describe_found(std::string_view rest, std::string_view word) {
    if (rest.empty())
        return "end of input";
    if (rest.front() == '\n')
        return "end of line";
    if (rest.front() == '\r')
        return "a carriage return";
    if (word.empty())
        return quote(first_character(rest));
    return quote(word) + (leading_word(rest.substr(word.size()), 1).empty() ? "" : "...");
}

std::string describe_byte(std::string_view rest) {
    const std::string_view byte = rest.substr(0, 1);
    return byte.empty()                       ? "end of input"
           : byte[0] >= ' ' && byte[0] <= '~' ? quote(byte)
                                              : "byte 0x" + in_hex(byte);
}

// Over bytes a message tells of one byte only, so that it need not wait for more.
std::string contrast(const std::vector<std::string>& expected, std::string_view rest, Alphabet alphabet) {
    const std::string_view word = alphabet.is_bytes ? "" : leading_word(rest, longest_word_shown);
    const std::string found = alphabet.is_bytes ? describe_byte(rest) : describe_found(rest, word);
    return expected.empty() ? "unexpected " + found
                            : "expected " + list_in_words(expected, word) + ", found " + found;
}

} // namespace

std::optional<std::string> own_message(std::span<const Expectation* const> failures,
                                       std::string_view input_left, Alphabet alphabet) {
    const auto own = std::ranges::find_if(failures, [](const Expectation* failure) {
        return failure->weight >= Expectation::Weight::message && !failure->texts.empty() &&
               !failure->texts[0].empty();
    });
    if (own == failures.end())
        return std::nullopt;
    std::string storage, message = (*own)->texts[0];
    const std::string_view rest =
        alphabet.as_utf8(input_left.substr(0, alphabet.is_bytes ? 1 : std::string_view::npos), storage);
    const std::string_view word = leading_word(rest, longest_word_shown),
                           first = rest.empty() ? rest : first_character(rest);
    for (std::size_t at = 0; (at = message.find('%', at)) != std::string::npos; ++at)
        if (const char letter = message[at + 1]; letter == 't' || letter == 'c') {
            const std::string_view found = letter == 't' && !word.empty() ? word : first;
            message.replace(at, 2, found);
            at += found.size() - 1;
        }
    return printable(message);
}

std::string mismatch_message(std::string_view input, Alphabet alphabet, std::size_t offset,
                             std::span<const Expectation* const> failures) {
    return contrast(worth_saying(failures), input.substr(offset), alphabet);
}

Error syntax_error(Locator& locator, std::string_view input, Alphabet alphabet, std::size_t offset,
                   std::span<const Expectation* const> failures) {
    std::vector<std::string> expected = worth_saying(failures);
    std::string message = contrast(expected, input.substr(offset), alphabet);
    if (input.substr(offset).starts_with('\r') && !alphabet.is_bytes)
        message +=
            R"(; the grammar does not accept "\r" here, so save the file with LF line endings or allow CRLF )"
            "in the grammar";
    if (input.substr(offset).starts_with('\0') && offset < 4 && !alphabet.is_bytes)
        message += "; if the file is UTF-16 or UTF-32 without a byte-order mark, name that with --encoding";
    Error error = locator.error(Error::Kind::syntax, offset,
                                own_message(failures, input.substr(offset), alphabet).value_or(message));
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
