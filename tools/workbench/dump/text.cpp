#include "tools/workbench/dump/dump.hpp"
#include "vm/program/image.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>

namespace pegvm::workbench {
namespace {

using compiler::unbounded;
using Kind = Piece::Kind;

constexpr std::size_t line_width = 100;

// How tightly EBNF's forms bind.
enum class Binding : std::uint8_t { choice, sequence, except, prefix, suffix, atom };

std::string ebnf(const Piece& piece, Binding least);

std::string joined(const std::vector<Piece>& parts, std::string_view between, Binding least) {
    std::string text;
    for (const Piece& part : parts)
        text.append(&part == parts.data() ? "" : between).append(ebnf(part, least));
    return text;
}

std::pair<std::string, Binding> list_form(const Piece& list) {
    if (list.parts.size() == 1 || list.max <= 1)
        return {ebnf(list.parts[0], Binding::atom) + count_suffix(list.min, list.max), Binding::suffix};
    const std::string item = ebnf(list.parts[0], Binding::sequence);
    // Writing each item twice would be exponential in nested lists.
    if (item.size() > line_width)
        return {"(" + item + ")" + count_suffix(list.min, list.max) + " % " +
                    ebnf(list.parts[1], Binding::atom),
                Binding::except};
    const std::string items =
        item + " (" + ebnf(list.parts[1], Binding::sequence) + " " + item + ")" +
        count_suffix(std::max(list.min, 1U) - 1, list.max == unbounded ? unbounded : list.max - 1);
    return list.min == 0 ? std::pair("(" + items + ")?", Binding::suffix)
                         : std::pair(items, Binding::sequence);
}

std::pair<std::string, Binding> form_of(const Piece& piece) {
    const std::vector<Piece>& parts = piece.parts;
    switch (piece.kind) {
    case Kind::literal: return {vm::quote(piece.text), Binding::atom};
    case Kind::pattern:
    case Kind::state:
    case Kind::reference:
        return {vm::printable(piece.text) +
                    (parts.empty() ? "" : "<" + joined(parts, ", ", Binding::sequence) + ">"),
                Binding::atom};
    case Kind::repeat: return list_form(piece);
    case Kind::ahead: return {"&" + ebnf(parts[0], Binding::suffix), Binding::prefix};
    case Kind::not_ahead: return {"!" + ebnf(parts[0], Binding::suffix), Binding::prefix};
    case Kind::token: return {"#" + ebnf(parts[0], Binding::suffix), Binding::prefix};
    case Kind::except: return {joined(parts, " - ", Binding::prefix), Binding::except};
    case Kind::operators: return form_of(spelt_out(piece));
    default: break;
    }
    if (parts.size() == 1)
        return form_of(parts[0]);
    if (piece.kind == Kind::choice)
        return {parts.empty() ? R"(!"")" : joined(parts, " | ", Binding::choice), Binding::choice};
    return {parts.empty() ? R"("")" : joined(parts, " ", Binding::sequence), Binding::sequence};
}

std::string ebnf(const Piece& piece, Binding least) {
    auto [text, binding] = form_of(piece);
    return binding < least ? "(" + text + ")" : std::move(text);
}

std::string label_of(const Piece& piece) {
    constexpr const char* fixities[] = {"prefix", "postfix", "infix left", "infix right", "infix none"};
    switch (piece.kind) {
    case Kind::sequence: return "sequence";
    case Kind::choice: return "choice";
    case Kind::repeat:
        if (piece.min == 0 && piece.max == 1)
            return "optional";
        return "repeat " + count_suffix(piece.min, piece.max);
    case Kind::ahead: return "followed by";
    case Kind::not_ahead: return "not followed by";
    case Kind::except: return "match";
    case Kind::token: return "token";
    case Kind::state: return vm::printable(piece.text);
    case Kind::operators: return "operators, tightest first";
    case Kind::level: return fixities[static_cast<std::size_t>(piece.fixity)];
    default: return as_ebnf(piece);
    }
}

void add_lines(const Piece& piece, const std::string& role, std::size_t depth, std::string& text) {
    text += std::string(2 * depth, ' ') + role + (piece.label.empty() ? "" : piece.label + ": ") +
            label_of(piece);
    if (piece.type && piece.type->name != "Text")
        text += " -> " + vm::printable(piece.type->name);
    if (piece.type && (piece.type->skipped || piece.type->ast))
        text += piece.type->skipped ? " (skipped)" : " (ast)";
    if (piece.kind == Kind::level)
        for (const compiler::Field& field : piece.type->fields)
            text += (&field == piece.type->fields.data() ? ": " : ", ") + vm::printable(field.name);
    text += '\n';
    for (std::uint32_t index = 0; piece.kind != Kind::reference && index < piece.parts.size(); ++index) {
        std::string inner = index == 1 && (piece.kind == Kind::repeat || piece.kind == Kind::state)
                                ? "separator: "
                            : index == 1 && piece.kind == Kind::except    ? "except: "
                            : index == 0 && piece.kind == Kind::operators ? "operand: "
                                                                          : "";
        const std::uint32_t slot = piece.kind == Kind::choice ? piece.parts[index].slot : index;
        if (piece.type && (piece.kind == Kind::sequence || piece.kind == Kind::choice))
            for (const compiler::Field& field : piece.type->fields)
                inner += field.slot == slot ? vm::printable(field.name) + ": " : "";
        add_lines(piece.parts[index], inner, depth + 1, text);
    }
}

} // namespace

std::string count_suffix(std::uint32_t min, std::uint32_t max) {
    if (max == unbounded && min <= 1)
        return min == 0 ? "*" : "+";
    if (min == 0 && max == 1)
        return "?";
    return "{" + std::to_string(min) + (min == max ? "" : ",") +
           (min == max || max == unbounded ? "" : std::to_string(max)) + "}";
}

std::string as_ebnf(const Piece& piece) {
    return ebnf(piece, Binding::choice);
}

std::string as_ebnf(const Outline& outline) {
    std::string text = "/* start: " + vm::printable(outline.start) + " */\n";
    for (const Definition* rule : outline.all()) {
        const std::string heading = rule->heading();
        std::string body = as_ebnf(rule->body);
        if (heading.size() + body.size() > line_width && rule->body.kind == Kind::choice)
            body = joined(rule->body.parts, "\n" + std::string(vm::count_code_points(heading), ' ') + "   | ",
                          Binding::choice);
        text.append(heading).append(" ::= ").append(body).append("\n");
    }
    return text;
}

std::string as_tree(const Outline& outline) {
    std::string text;
    for (const Definition* rule : outline.all()) {
        text += rule->heading() + (rule->name == outline.start ? " (start)\n" : "\n");
        add_lines(rule->body, "", 1, text);
    }
    return text;
}

std::string as_bytecode(const LoadedGrammar& loaded) {
    const Program program = compiler::make_program(loaded.grammar);
    const vm::Image& image = program.images().get({vm::Purpose::value, vm::Mode::whole}).image;
    return "; Matching instructions. A rule that is inlined has no label. A tag is an address in the AST "
           "code.\n" +
           disassemble(image.match) + "\n; AST instructions\n" +
           disassemble(std::get<vm::AstCode>(image.reader));
}

} // namespace pegvm::workbench
