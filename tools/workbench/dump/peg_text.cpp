#include "tools/workbench/dump/peg_text.hpp"

#include "tools/workbench/dump/dump.hpp"
#include "vm/text/utf8.hpp"

#include <cstdio>

namespace pegvm::workbench::peg {
namespace {

constexpr std::string_view never = R"([^\s\S])";

// A numeric escape has as many digits as it can take, so that a digit may follow.
std::string escaped(char32_t character, std::string_view special) {
    constexpr std::string_view controls = "\f\n\r\t\v\\", letters = "fnrtv\\";
    const char ascii = character < 0x80 ? static_cast<char>(character) : '\0';
    if (const std::size_t index = controls.find(ascii); index != std::string_view::npos)
        return {'\\', letters[index]};
    if (special.find(ascii) != std::string_view::npos)
        return {'\\', ascii};
    if (ascii >= ' ' && ascii <= '~')
        return {ascii};
    char digits[16];
    std::snprintf(digits, sizeof digits, character <= 0xFF ? "\\x%02X" : "\\u%06X", unsigned{character});
    return digits;
}

Text listed(const std::vector<Text>& parts, Binding binding, std::string_view between) {
    std::string text;
    for (const Text& part : parts)
        text.append(text.empty() ? "" : between).append(part.at(binding));
    return parts.size() == 1 ? parts[0] : Text{text, binding};
}

} // namespace

Text literal(std::string_view text) {
    const bool has_apostrophe = text.find('\'') != std::string_view::npos;
    const std::string mark = has_apostrophe ? "\"" : "'";
    std::string written = mark;
    for (const std::uint8_t *at = vm::bytes_of(text), *end = at + text.size(); at != end;)
        written += escaped(vm::decode_utf8(at, end), mark);
    return {written + mark};
}

Text one_of(const vm::CodePointSet& characters) {
    if (characters.empty())
        return choice({});
    const bool is_negated = characters.has(vm::max_code_point);
    const vm::CodePointSet shown = is_negated ? ~characters : characters;
    if (shown.empty())
        return {"."};
    std::string text = is_negated ? "[^" : "[";
    constexpr std::string_view special = "[]^-";
    for (const auto& [first, last] : shown.ranges())
        text += escaped(first, special) + (last > first + 1 ? "-" : "") +
                (last > first ? escaped(last, special) : "");
    return {text + "]"};
}

Text sequence(const std::vector<Text>& parts) {
    std::vector<Text> kept = parts;
    std::erase_if(kept, [](const Text& part) { return part.is_empty(); });
    return kept.empty() ? Text() : listed(kept, Binding::sequence, " ");
}

Text choice(const std::vector<Text>& parts) {
    if (parts.size() > 1 && parts.back().is_empty())
        return repeat(listed({parts.begin(), parts.end() - 1}, Binding::choice, " / "), 0, 1);
    return parts.empty() ? Text{std::string(never)} : listed(parts, Binding::choice, " / ");
}

Text repeat(const Text& item, std::uint32_t min, std::uint32_t max) {
    if (max == 0 || item.is_empty() || (min == 0 && item.text == never))
        return {};
    return min == 1 && max == 1 ? item
                                : Text{item.at(Binding::primary) + count_suffix(min, max), Binding::suffix};
}

Text look(const Text& part, bool is_negated) {
    return {(is_negated ? "!" : "&") + part.at(Binding::suffix), Binding::prefix};
}

} // namespace pegvm::workbench::peg
