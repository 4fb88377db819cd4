#include "vm/match/access.hpp"

#include "vm/text/printable.hpp"
#include "vm/text/utf8.hpp"

#include <charconv>

namespace pegvm::vm {
namespace {

constexpr std::uint64_t largest_number = INT64_MAX;

std::optional<std::uint64_t> binary_number(std::string_view text, bool big_endian, Alphabet alphabet) {
    std::uint64_t number = 0, shift = 0;
    for (const std::uint8_t *at = bytes_of(text), *end = at + text.size(); at != end; shift += 8) {
        const std::uint64_t digit = alphabet.read(at, end);
        if (digit > 0xFF || (big_endian ? number >> 56 != 0 : digit != 0 && shift > 56))
            return std::nullopt;
        number = big_endian ? number << 8 | digit : number | digit << shift % 64;
    }
    return number;
}

std::optional<std::uint64_t> written_number(std::string_view text, int radix) {
    std::uint64_t number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, radix);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

} // namespace

std::string describe(const Access& access, const std::vector<std::string>& variables) {
    constexpr const char* actions[] = {"bind", "push",     "pop",   "clear", "bound",
                                       "same", "same-all", "slice", "take",  "count"};
    constexpr const char* formats[] = {"", ", hex", ", big-endian", ", little-endian"};
    const auto show = [](Access::Index index) {
        return index.distance == 0 ? "" : (index.from_top ? "-" : "") + std::to_string(index.distance);
    };
    return actions[static_cast<std::size_t>(access.action)] + ("(" + variables[access.variable]) +
           formats[static_cast<std::size_t>(access.format)] +
           (access.action == Access::Action::slice ? ", " + show(access.first) + ".." + show(access.last)
                                                   : "") +
           (access.text.empty() ? "" : ", " + quote(access.text)) + ")";
}

std::optional<std::uint64_t> number_spelt(std::string_view text, NumberFormat format, Alphabet alphabet) {
    const std::optional<std::uint64_t> number =
        format <= NumberFormat::hex ? written_number(text, format == NumberFormat::hex ? 16 : 10)
                                    : binary_number(text, format == NumberFormat::big_endian, alphabet);
    return !text.empty() && number <= largest_number ? number : std::nullopt;
}

} // namespace pegvm::vm
