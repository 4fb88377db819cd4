// A regex that never needs to give text back is a parsing expression already. In any other, each choice and
// loop takes in all that follows it, so that a later failure tries its next way.
#include "tools/workbench/dump/peg_regex.hpp"

#include <optional>

namespace pegvm::workbench::peg {
namespace {

using compiler::PatternKind;
using compiler::unbounded;
using compiler::regex::Term;
using compiler::regex::TermKind;

constexpr std::uint32_t most_unrolled = 2000;

// Of a set that has all the bytes beyond ASCII, or none.
std::optional<vm::CodePointSet> characters_of(const vm::ByteSet& bytes) {
    const vm::ByteSet high = vm::ByteSet::range(0x80, 0xFF);
    if (bytes.intersects(high) && !bytes.includes(high))
        return std::nullopt;
    vm::CodePointSet characters =
        bytes.includes(high) ? ~vm::CodePointSet::range(0, 0x7F) : vm::CodePointSet();
    for (std::uint8_t byte = 0; byte < 0x80; ++byte)
        if (bytes.has(byte))
            characters = characters | vm::CodePointSet::of(byte);
    return characters;
}

std::optional<Text> from_pattern(const compiler::Pattern& pattern) {
    std::vector<Text> parts;
    for (const compiler::Pattern& part : pattern->parts) {
        const std::optional<Text> text = from_pattern(part);
        if (!text)
            return std::nullopt;
        parts.push_back(*text);
    }
    switch (pattern->kind) {
    case PatternKind::sequence: return sequence(parts);
    case PatternKind::choice: return choice(parts);
    case PatternKind::repeat: return repeat(parts[0], pattern->min, pattern->max);
    case PatternKind::ahead:
    case PatternKind::not_ahead: return look(parts[0], pattern->kind == PatternKind::not_ahead);
    case PatternKind::literal: return literal(pattern->text);
    case PatternKind::code_point: return one_of(*pattern->code_points);
    case PatternKind::byte:
    case PatternKind::span:
        if (const std::optional<vm::CodePointSet> characters = characters_of(pattern->bytes))
            return pattern->kind == PatternKind::span ? repeat(one_of(*characters), 0, unbounded)
                                                      : one_of(*characters);
        return std::nullopt;
    default: return std::nullopt;
    }
}

Text followed_by(const Term& term, Text rest, Page& page);

Text rounds_before(const Term& loop, Text rest, Page& page) {
    const Term& item = loop->body();
    if (item->nullable() || loop->unrolled_size > most_unrolled) {
        page.refuse("a regex's loop that gives text back, and is very long or over what may be empty");
        return rest;
    }
    if (rest.is_empty() && !loop->lazy && (loop->min == 0 || item->kind == TermKind::set))
        return repeat(followed_by(item, {}, page), loop->min, loop->max);
    const Text after = page.shared(rest);
    const auto one_more = [&](const Text& then) {
        const Text more = followed_by(item, then, page);
        return loop->lazy ? choice({after, more}) : choice({more, after});
    };
    rest = loop->max == unbounded ? page.helper(one_more) : after;
    for (std::uint32_t round = loop->min; loop->max != unbounded && round < loop->max; ++round)
        rest = one_more(page.shared(rest));
    for (std::uint32_t round = 0; round < loop->min; ++round)
        rest = followed_by(item, rest, page);
    return rest;
}

Text followed_by(const Term& term, Text rest, Page& page) {
    switch (term->kind) {
    case TermKind::set: return sequence({one_of(term->characters), rest});
    case TermKind::capture:
    case TermKind::sequence:
        for (std::size_t index = term->parts.size(); index-- > 0;)
            rest = followed_by(term->parts[index], rest, page);
        return rest;
    case TermKind::choice: {
        rest = page.shared(rest);
        std::vector<Text> ways;
        ways.reserve(term->parts.size());
        for (const Term& part : term->parts)
            ways.push_back(followed_by(part, rest, page));
        return choice(ways);
    }
    case TermKind::repeat: return rounds_before(term, rest, page);
    case TermKind::look:
        if (!term->behind)
            return sequence({look(followed_by(term->body(), {}, page), term->negated), rest});
        [[fallthrough]];
    default:
        page.refuse(term->kind == TermKind::backreference ? "a regex's back-reference"
                                                          : "a regex's test of what comes before");
        return rest;
    }
}

} // namespace

Text from_regex(const compiler::Regex& regex, Page& page) {
    const std::optional<Text> direct = from_pattern(compiler::compile_regex(regex));
    return direct ? *direct : followed_by(regex.root, {}, page);
}

} // namespace pegvm::workbench::peg
