#include "compiler/notations/ohm/syntax.hpp"

#include "vm/text/utf8.hpp"

#include <unicode/uchar.h>

namespace pegvm::compiler::ohm {
namespace {

std::string joined(const std::vector<Term>& parts, std::string_view between) {
    std::string text;
    for (const Term& part : parts)
        text += (&part == parts.data() ? "" : std::string(between)) + to_text(part);
    return text;
}

} // namespace

Term make_term(TermNode node) {
    node.depth = node.size = 1;
    for (const Term& part : node.parts) {
        node.depth = std::max(node.depth, part->depth + 1);
        node.size += part->size;
    }
    return std::make_shared<const TermNode>(std::move(node));
}

Term with_parts(const Term& original, std::vector<Term> parts) {
    if (parts == original->parts)
        return original;
    TermNode copy = *original;
    copy.parts = std::move(parts);
    return make_term(std::move(copy));
}

std::string to_text(const Term& term) {
    const std::vector<Term>& parts = term->parts;
    switch (term->form) {
    case Form::terminal: return quote(term->text);
    case Form::application: return parts.empty() ? term->text : term->text + "<" + joined(parts, ", ") + ">";
    case Form::sequence: return "(" + joined(parts, " ") + ")";
    case Form::alternation:
    case Form::extension: return "(" + joined(parts, " | ") + ")";
    case Form::star: return "(" + to_text(parts[0]) + ")*";
    case Form::plus: return "(" + to_text(parts[0]) + ")+";
    case Form::optional: return "(" + to_text(parts[0]) + ")?";
    case Form::lookahead: return "&" + to_text(parts[0]);
    case Form::negation: return "~" + to_text(parts[0]);
    case Form::lexical: return "#" + to_text(parts[0]);
    default: return term->text;
    }
}

// ohm-js asks whether upper-casing leaves the first UTF-16 unit alone, so `_name` is syntactic.
bool is_syntactic(std::string_view rule) {
    const std::uint8_t* first = vm::bytes_of(rule);
    const char32_t initial = vm::decode_utf8(first, first + rule.size());
    if (initial < 0x80)
        return initial < 'a' || initial > 'z';
    return initial > 0xFFFF ||
           !u_hasBinaryProperty(static_cast<UChar32>(initial), UCHAR_CHANGES_WHEN_UPPERCASED);
}

} // namespace pegvm::compiler::ohm
