#include "compiler/notations/outline.hpp"

#include "compiler/notations/notations.hpp"

#include <algorithm>
#include <set>

namespace pegvm::compiler {
namespace {

bool is_unwritten(const ir::Expr& expr) {
    return expr->kind == ir::Kind::absent || expr->kind == ir::Kind::trivia;
}

Piece from_ir(const ir::Grammar& grammar, const ir::Expr& expr) {
    std::vector<Piece> parts;
    for (const ir::Expr& part : expr->parts)
        if (!is_unwritten(part) || expr->parts.size() == 1)
            parts.push_back(from_ir(grammar, part));
    const bool has_absent = std::ranges::count(expr->parts, ir::Kind::absent, &ir::ExprNode::kind) > 0;
    if (const std::optional<vm::Access>& access = expr->access)
        return {.kind = Piece::Kind::state,
                .text = describe(*access, grammar.variables),
                .parts = std::move(parts),
                .access = *access};
    switch (expr->kind) {
    case ir::Kind::literal: return {Piece::Kind::literal, expr->text};
    case ir::Kind::code_points: return {Piece::Kind::pattern, class_of(expr->code_points)};
    case ir::Kind::token:
    case ir::Kind::regex: return {Piece::Kind::pattern, expr->text};
    case ir::Kind::call: return {Piece::Kind::reference, grammar.rules[expr->rule].name};
    case ir::Kind::sequence:
        if (!has_absent || parts.size() != 1)
            return made_of(Piece::Kind::sequence, std::move(parts));
        parts[0].slot = static_cast<std::uint32_t>(std::ranges::find_if_not(expr->parts, is_unwritten) -
                                                   expr->parts.begin());
        return std::move(parts[0]);
    case ir::Kind::choice:
        if (!has_absent)
            return made_of(Piece::Kind::choice, std::move(parts));
        return repeated(
            {parts.size() == 1 ? std::move(parts[0]) : made_of(Piece::Kind::choice, std::move(parts))}, 0, 1);
    case ir::Kind::repeat: return repeated(std::move(parts), expr->min, expr->max);
    case ir::Kind::ahead: return made_of(Piece::Kind::ahead, std::move(parts));
    case ir::Kind::not_ahead: return made_of(Piece::Kind::not_ahead, std::move(parts));
    case ir::Kind::except: return made_of(Piece::Kind::except, std::move(parts));
    case ir::Kind::precedence:
        for (std::size_t level = 0; level < expr->levels.size(); ++level)
            parts[level + 1] = {.kind = Piece::Kind::level,
                                .parts = {parts[level + 1]},
                                .fixity = expr->levels[level].fixity,
                                .type = expr->levels[level].type};
        return made_of(Piece::Kind::operators, std::move(parts));
    case ir::Kind::node: {
        bool has_nodes = false;
        if (expr->type->terminal)
            ir::walk(expr->parts[0], [&](const ir::Expr& part) {
                has_nodes = has_nodes || part->kind == ir::Kind::node || part->kind == ir::Kind::call;
            });
        Piece node = has_nodes       ? made_of(Piece::Kind::token, std::move(parts))
                     : parts[0].type ? made_of(Piece::Kind::sequence, std::move(parts))
                                     : std::move(parts[0]);
        node.type = expr->type;
        return node;
    }
    default: return parts.empty() ? made_of(Piece::Kind::sequence, {}) : std::move(parts[0]);
    }
}

void add_uses(const Piece& piece, std::set<std::string_view>& seen, std::vector<std::string>& names) {
    if (piece.kind == Piece::Kind::reference && seen.insert(piece.text).second)
        names.push_back(piece.text);
    for (const Piece& part : piece.parts)
        add_uses(part, seen, names);
}

} // namespace

std::string Definition::heading() const {
    std::string text = name;
    for (std::size_t index = 0; index < parameters.size(); ++index)
        text += (index == 0 ? "<" : ", ") + parameters[index];
    return vm::printable(text + (parameters.empty() ? "" : ">"));
}

std::vector<std::string> Definition::uses() const {
    std::set<std::string_view> seen;
    std::vector<std::string> names;
    add_uses(body, seen, names);
    return names;
}

std::vector<const Definition*> Outline::all() const {
    std::vector<const Definition*> definitions;
    for (const std::vector<Definition>* group : {&rules, &trivia})
        for (const Definition& definition : *group)
            definitions.push_back(&definition);
    return definitions;
}

Piece made_of(Piece::Kind kind, std::vector<Piece> parts) {
    return {kind, "", std::move(parts)};
}

Piece repeated(std::vector<Piece> parts, std::uint32_t min, std::uint32_t max) {
    return {Piece::Kind::repeat, "", std::move(parts), min, max};
}

Definition skipping_any_of(std::vector<Piece> skipped, Location location) {
    return {
        "(trivia)", {}, location, repeated({made_of(Piece::Kind::choice, std::move(skipped))}, 0, unbounded)};
}

Piece spelt_out(const Piece& operators) {
    std::vector<Piece> prefixes, postfixes, infixes, operand;
    for (std::size_t index = 1; index < operators.parts.size(); ++index) {
        const Piece& level = operators.parts[index];
        (level.fixity == ir::Fixity::prefix    ? prefixes
         : level.fixity == ir::Fixity::postfix ? postfixes
                                               : infixes)
            .push_back(level.parts[0]);
    }
    if (!prefixes.empty())
        operand.push_back(repeated({made_of(Piece::Kind::choice, prefixes)}, 0, unbounded));
    operand.push_back(operators.parts[0]);
    if (!postfixes.empty())
        operand.push_back(repeated({made_of(Piece::Kind::choice, postfixes)}, 0, unbounded));
    Piece item = made_of(Piece::Kind::sequence, std::move(operand));
    return infixes.empty() ? item : repeated({item, made_of(Piece::Kind::choice, infixes)}, 1, unbounded);
}

Outline outline_of_ir(const LoadedGrammar& loaded) {
    const ir::Grammar& grammar = loaded.grammar;
    Outline outline;
    for (const ir::Rule& rule : grammar.rules)
        if (!rule.hidden && !loaded.sources[rule.location.file].built_in)
            outline.rules.push_back({rule.name, {}, rule.location, from_ir(grammar, rule.body)});
    for (const auto& [name, trivia] : {std::pair{"(leading trivia)", grammar.leading_trivia},
                                       {"(trailing trivia)", grammar.trailing_trivia}})
        if (trivia)
            outline.trivia.push_back({name, {}, location_of(trivia), from_ir(grammar, trivia)});
    return outline;
}

Outline outline_of(const LoadedGrammar& loaded) {
    Outline outline = loaded.notation->outline(loaded);
    outline.start = loaded.grammar.rules[loaded.grammar.start].name;
    return outline;
}

} // namespace pegvm::compiler
