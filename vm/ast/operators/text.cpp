#include "vm/ast/operators/text.hpp"

#include "vm/ast/operators/coerce.hpp"
#include "vm/ast/operators/operators.hpp"
#include "vm/text/printable.hpp"
#include "vm/text/utf8.hpp"

#include "vm/value/number_text.hpp"

#include <charconv>
#include <cstring>

namespace pegvm::vm {
namespace {

// The code unit of a \uXXXX at the start of the text.
std::optional<char32_t> read_unit(std::string_view text) {
    std::uint32_t unit = 0;
    if (text.size() < 6 || !text.starts_with("\\u") ||
        std::from_chars(text.data() + 2, text.data() + 6, unit, 16).ptr != text.data() + 6)
        return std::nullopt;
    return unit;
}

// Takes one escape off the text.
char32_t take_escape(std::string_view& text) {
    switch (const char letter = text.size() > 1 ? text[1] : '\0') {
    case '"':
    case '\\':
    case '/': return text.remove_prefix(2), letter;
    case 'b': return text.remove_prefix(2), '\b';
    case 'f': return text.remove_prefix(2), '\f';
    case 'n': return text.remove_prefix(2), '\n';
    case 'r': return text.remove_prefix(2), '\r';
    case 't': return text.remove_prefix(2), '\t';
    default: break;
    }
    const std::optional<char32_t> unit = read_unit(text);
    if (!unit) {
        const std::string_view escape =
            text.substr(0, offset_from_start(text, text.starts_with("\\u") ? 6 : 2));
        throw EvaluationError{"\"unescape\" found " + printable(escape) + ", which is not a JSON escape"};
    }
    text.remove_prefix(6);
    if (*unit < 0xD800 || *unit > 0xDFFF)
        return *unit;
    const char32_t low = read_unit(text).value_or(0);
    if (*unit > 0xDBFF || low < 0xDC00 || low > 0xDFFF)
        return 0xFFFD;
    text.remove_prefix(6);
    return 0x10000 + ((*unit - 0xD800) << 10) + (low - 0xDC00);
}

// An operand as text. The step budget is charged for reading all of it.
std::string_view scanned_text(Workspace& workspace, Value value) {
    const std::string_view text = to_text(workspace, value).as_string();
    workspace.spend_on(text);
    return text;
}

// These two functions give `count` bytes, or all the bytes if the text is shorter.
std::string_view first_bytes(Workspace& workspace, Value text, std::size_t count) {
    return peek_text(workspace, text, 0, std::min(count, size_of(text)));
}

std::string_view last_bytes(Workspace& workspace, Value text, std::size_t count) {
    return peek_text(workspace, text, size_of(text) - std::min(count, size_of(text)), size_of(text));
}

// Takes linear time, which std::string_view::find does not promise.
std::size_t search(std::string_view text, std::string_view part) {
    const void* found = memmem(text.data(), text.size(), part.data(), part.size());
    return found != nullptr ? static_cast<const char*>(found) - text.data() : text.npos;
}

Value shift_letters(Workspace& workspace, Value value, char from, char to) {
    const std::span<char> text = workspace.arena.copy<char>(to_text(workspace, value).as_string());
    for (char& byte : text)
        if (byte >= from && byte < from + 26)
            byte = static_cast<char>(byte - from + to);
    return make_string({text.data(), text.size()});
}

std::string_view without_ends(Workspace& workspace, std::string_view text, std::string_view characters) {
    const auto is_listed = [&](std::string_view character) {
        workspace.spend(characters.size());
        return characters.find(character) != std::string_view::npos;
    };
    while (!text.empty() && is_listed(first_character(text)))
        text.remove_prefix(first_character(text).size());
    for (std::size_t last = text.size(); last-- > 0;) {
        if (is_continuation(bytes_of(text)[last]))
            continue;
        if (!is_listed(text.substr(last)))
            break;
        text = text.substr(0, last);
    }
    return text;
}

} // namespace

std::size_t offset_from_start(std::string_view text, std::size_t count) {
    std::size_t offset = 0;
    for (; count != 0 && offset != text.size(); --count)
        while (++offset != text.size() && is_continuation(bytes_of(text)[offset])) {
        }
    return offset;
}

std::size_t offset_from_end(std::string_view text, std::size_t count) {
    std::size_t offset = text.size();
    for (; count != 0 && offset != 0; --count)
        while (--offset != 0 && is_continuation(bytes_of(text)[offset])) {
        }
    return offset;
}

Value decode_escapes(Workspace& workspace, std::string_view text) {
    // The result fits, since no escape is shorter than the text that it stands for.
    char* const first = workspace.arena.allocate<char>(text.size()).data();
    char* out = first;
    while (!text.empty()) {
        if (text.front() == '\\') {
            out = encode_utf8(take_escape(text), out);
        } else {
            const std::size_t plain = std::min(text.find('\\'), text.size());
            out = std::copy_n(text.data(), plain, out);
            text.remove_prefix(plain);
        }
    }
    return make_string({first, out});
}

Value operators::cat(Workspace& workspace, Operands operands) {
    workspace.values.clear();
    for (const Value operand : operands)
        workspace.values.push_back(to_text_or_draft(workspace, operand));
    return join(workspace, Kind::string, workspace.values);
}

Value operators::contains(Workspace& workspace, Operands operands) {
    const std::string_view text = scanned_text(workspace, operands[0]);
    return make_bool(search(text, scanned_text(workspace, operands[1])) != text.npos);
}

Value operators::starts(Workspace& workspace, Operands operands) {
    const Value text = to_text_or_draft(workspace, operands[0]);
    const std::string_view part = scanned_text(workspace, operands[1]);
    return make_bool(first_bytes(workspace, text, part.size()) == part);
}

Value operators::ends(Workspace& workspace, Operands operands) {
    const Value text = to_text_or_draft(workspace, operands[0]);
    const std::string_view part = scanned_text(workspace, operands[1]);
    return make_bool(last_bytes(workspace, text, part.size()) == part);
}

Value operators::substr(Workspace& workspace, Operands operands) {
    const Value text = to_text_or_draft(workspace, operands[0]);
    const std::size_t size = size_of(text);
    const auto offset_of = [&](Value operand) -> std::size_t {
        const std::int64_t index = to_int32(workspace, operand);
        const auto count = static_cast<std::size_t>(std::abs(index));
        // A large index is the usual way to say "to the end", and need not be counted out.
        if (count >= size)
            return index < 0 ? 0 : size;
        workspace.spend(count / 2);
        if (index >= 0)
            return offset_from_start(first_bytes(workspace, text, 4 * count), count);
        const std::string_view tail = last_bytes(workspace, text, 4 * count);
        return size - tail.size() + offset_from_end(tail, count);
    };
    const std::size_t first = offset_of(operands[1]);
    return rope::cut(workspace.arena, text, first, std::max(first, offset_of(operands[2])));
}

Value operators::unescape(Workspace& workspace, Operands operands) {
    const std::string_view text = scanned_text(workspace, operands[0]);
    return text.find('\\') == text.npos ? make_string(text) : decode_escapes(workspace, text);
}

Value operators::replace(Workspace& workspace, Operands operands) {
    std::string_view text = scanned_text(workspace, operands[0]);
    const std::string_view old_part = scanned_text(workspace, operands[1]);
    const std::string_view new_part = to_text(workspace, operands[2]).as_string();
    std::size_t found = search(text, old_part);
    if (found == text.npos)
        return make_string(text);
    Buffer<char>& out = workspace.text;
    out.clear();
    while (found != text.npos) {
        workspace.spend(4);
        out.append(text.data(), found);
        out.append(new_part.data(), new_part.size());
        text.remove_prefix(found + old_part.size());
        // The empty string occurs around each code point.
        found = !old_part.empty() ? search(text, old_part)
                : text.empty()    ? text.npos
                                  : offset_from_start(text, 1);
    }
    out.append(text.data(), text.size());
    return workspace.copy_string({out.data(), out.size()});
}

Value operators::trim(Workspace& workspace, Operands operands) {
    const Value text = to_text(workspace, operands[0]);
    const std::string_view trimmed =
        operands.size() > 1
            ? without_ends(workspace, text.as_string(), to_text(workspace, operands[1]).as_string())
            : trim_space(text.as_string(), workspace.alphabet);
    workspace.spend(text.size() - trimmed.size());
    const auto first = static_cast<std::size_t>(trimmed.data() - text.as_string().data());
    return rope::cut(workspace.arena, text, first, first + trimmed.size());
}

Value operators::lower(Workspace& workspace, Operands operands) {
    return shift_letters(workspace, operands[0], 'A', 'a');
}

Value operators::upper(Workspace& workspace, Operands operands) {
    return shift_letters(workspace, operands[0], 'a', 'A');
}

} // namespace pegvm::vm
