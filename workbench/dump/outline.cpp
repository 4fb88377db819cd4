// JSON Grammar's IR is as it was written. The other notations' is not, so their text is read again.
#include "workbench/dump/outline.hpp"

#include "compiler/ohm/grammars.hpp"
#include "compiler/parsuna/syntax.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>
#include <set>

namespace pegvm::workbench {
namespace {

namespace ohm = compiler::ohm;
namespace parsuna = compiler::parsuna;
using compiler::unbounded;
using Kind = Piece::Kind;

Piece made_of(Kind kind, std::vector<Piece> parts) {
    return {kind, "", std::move(parts)};
}

Piece repeated(std::vector<Piece> parts, std::uint32_t min, std::uint32_t max) {
    return {Kind::repeat, "", std::move(parts), min, max};
}

Piece from_ir(const ir::Grammar& grammar, const ir::Expr& expr) {
    std::vector<Piece> parts;
    for (const ir::Expr& part : expr->parts)
        if (part->kind != ir::Kind::absent)
            parts.push_back(from_ir(grammar, part));
    const bool has_absent = parts.size() < expr->parts.size();
    switch (expr->kind) {
    case ir::Kind::literal: return {Kind::literal, expr->text};
    case ir::Kind::regex: return {Kind::pattern, expr->text};
    case ir::Kind::call: return {Kind::reference, grammar.rules[expr->rule].name};
    case ir::Kind::sequence:
        return has_absent ? std::move(parts[0]) : made_of(Kind::sequence, std::move(parts));
    case ir::Kind::choice:
        return has_absent ? repeated(std::move(parts), 0, 1) : made_of(Kind::choice, std::move(parts));
    case ir::Kind::repeat: return repeated(std::move(parts), expr->min, expr->max);
    case ir::Kind::ahead: return made_of(Kind::ahead, std::move(parts));
    case ir::Kind::not_ahead: return made_of(Kind::not_ahead, std::move(parts));
    case ir::Kind::except: return made_of(Kind::except, std::move(parts));
    case ir::Kind::precedence:
        for (std::size_t level = 0; level < expr->levels.size(); ++level)
            parts[level + 1] = {.kind = Kind::level,
                                .parts = {parts[level + 1]},
                                .fixity = expr->levels[level].fixity,
                                .type = expr->levels[level].type};
        return made_of(Kind::operators, std::move(parts));
    case ir::Kind::node: {
        bool has_nodes = false;
        if (expr->type->terminal)
            ir::walk(expr->parts[0], [&](const ir::Expr& part) {
                has_nodes = has_nodes || part->kind == ir::Kind::node || part->kind == ir::Kind::call;
            });
        Piece node = has_nodes       ? made_of(Kind::token, std::move(parts))
                     : parts[0].type ? made_of(Kind::sequence, std::move(parts))
                                     : std::move(parts[0]);
        node.type = expr->type;
        return node;
    }
    default: return std::move(parts[0]);
    }
}

void add_json_grammar(const ir::Grammar& grammar, Outline& outline) {
    for (const ir::Rule& rule : grammar.rules)
        outline.rules.push_back({rule.name, {}, rule.location, from_ir(grammar, rule.body)});
    for (const auto& [name, trivia] : {std::pair{"(leading trivia)", grammar.leading_trivia},
                                       {"(trailing trivia)", grammar.trailing_trivia}})
        if (trivia)
            outline.trivia.push_back({name, {}, location_of(trivia), from_ir(grammar, trivia)});
}

Piece from_ohm(const ohm::Term& term) {
    using ohm::Form;
    std::vector<Piece> parts(term->parts.size());
    std::ranges::transform(term->parts, parts.begin(), from_ohm);
    switch (term->form) {
    case Form::terminal: return {Kind::literal, term->text};
    case Form::application: return {Kind::reference, term->text, std::move(parts)};
    case Form::sequence: return made_of(Kind::sequence, std::move(parts));
    case Form::alternation:
    case Form::extension: return made_of(Kind::choice, std::move(parts));
    case Form::star: return repeated(std::move(parts), 0, unbounded);
    case Form::plus: return repeated(std::move(parts), 1, unbounded);
    case Form::optional: return repeated(std::move(parts), 0, 1);
    case Form::lookahead: return made_of(Kind::ahead, std::move(parts));
    case Form::negation: return made_of(Kind::not_ahead, std::move(parts));
    case Form::lexical: return made_of(Kind::token, std::move(parts));
    case Form::category: return {Kind::pattern, "\\p{" + term->text + "}"};
    case Form::end: return {Kind::reference, "end"};
    default: return {Kind::pattern, term->text};
    }
}

// A case has the parameters of the declaration that it is in.
const ohm::RuleDeclaration& declaration_at(const ohm::GrammarDeclaration& grammar, Location location) {
    return *std::prev(std::partition_point(
        grammar.rules.begin(), grammar.rules.end(),
        [&](const ohm::RuleDeclaration& rule) { return rule.location.offset <= location.offset; }));
}

void add_ohm(const LoadedGrammar& loaded, Outline& outline) {
    const CompileOptions& options = loaded.options;
    compiler::Problems none;
    std::map<std::string, ohm::GrammarDeclaration> declared;
    std::string last;
    const auto read = [&](std::uint32_t file) {
        if (const auto grammars = ohm::parse_grammars(loaded.sources[file].text, file, none))
            for (const ohm::GrammarDeclaration& grammar : *grammars)
                declared[last = grammar.name] = grammar;
    };
    // The sources are the grammar, any AST file, and then the includes.
    for (std::uint32_t include = 0; include < options.includes.size(); ++include)
        read((options.ast ? 2 : 1) + include);
    read(0);

    std::vector<const ohm::GrammarDeclaration*> lineage;
    for (std::string name = options.grammar.empty() ? last : options.grammar; !name.empty();
         name = lineage.back()->super_name)
        lineage.push_back(&declared.at(name));
    compiler::Sources unused;
    std::deque<ohm::Grammar> grammars{ohm::built_in_grammar(unused)};
    for (std::size_t index = lineage.size(); index-- > 0;) {
        grammars.push_front({lineage[index]->name, lineage[index]->location, &grammars.front()});
        ohm::declare_rules(grammars.front(), *lineage[index], none);
    }
    for (std::size_t index = 0; index < lineage.size(); ++index) {
        std::multimap<std::uint32_t, Definition> in_order;
        for (const auto& [name, rule] : grammars[index].own_rules)
            if (grammars.front().find(name) == &rule)
                in_order.emplace(rule.location.offset,
                                 Definition{name, declaration_at(*lineage[index], rule.location).parameters,
                                            rule.location, from_ohm(rule.body)});
        for (auto& entry : in_order)
            outline.rules.push_back(std::move(entry.second));
    }
}

std::string class_of(const vm::CodePointSet& set) {
    if ((~set).empty())
        return ".";
    std::string text = "[";
    const auto add = [&](char32_t character) {
        if (std::u32string_view(U"]\\^-").find(character) != std::u32string_view::npos)
            text += '\\';
        vm::append_utf8(text, character);
    };
    for (const vm::CodePointSet::Range& range : set.ranges()) {
        add(range.first);
        if (range.last != range.first) {
            text += '-';
            add(range.last);
        }
    }
    return text + "]";
}

Piece from_parsuna(const parsuna::Term& term) {
    using parsuna::Form;
    std::vector<Piece> parts(term.parts.size());
    std::ranges::transform(term.parts, parts.begin(), from_parsuna);
    const std::vector<vm::CodePointSet::Range>& ranges = term.characters.ranges();
    switch (term.form) {
    case Form::text: return {Kind::literal, term.text};
    case Form::characters:
        if (ranges.size() == 1 && ranges[0].first == ranges[0].last) {
            Piece character{Kind::literal};
            vm::append_utf8(character.text, ranges[0].first);
            return character;
        }
        return {Kind::pattern, class_of(term.characters)};
    case Form::negation: return made_of(Kind::except, {{Kind::pattern, "."}, parts[0]});
    case Form::name: return {Kind::reference, term.text};
    case Form::sequence: return made_of(Kind::sequence, std::move(parts));
    case Form::alternation: return made_of(Kind::choice, std::move(parts));
    default:
        return repeated(std::move(parts), term.form == Form::plus ? 1 : 0,
                        term.form == Form::optional ? 1 : unbounded);
    }
}

void add_parsuna(const LoadedGrammar& loaded, Outline& outline) {
    compiler::Problems none;
    std::vector<Piece> skipped;
    Location location;
    for (const parsuna::Declaration& declared :
         parsuna::parse_declarations(loaded.sources[0].text, 0, none)) {
        outline.rules.push_back({declared.name, {}, declared.location, from_parsuna(declared.body)});
        if (declared.skipped) {
            skipped.push_back({Kind::reference, declared.name});
            location = declared.location;
        }
    }
    if (!skipped.empty())
        outline.trivia.push_back(
            {"(trivia)", {}, location, repeated({made_of(Kind::choice, std::move(skipped))}, 0, unbounded)});
}

void add_uses(const Piece& piece, std::set<std::string_view>& seen, std::vector<std::string>& names) {
    if (piece.kind == Kind::reference && seen.insert(piece.text).second)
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

Outline outline_of(const LoadedGrammar& loaded) {
    Outline outline{loaded.grammar.rules[loaded.grammar.start].name};
    if (loaded.options.syntax == Syntax::ohm)
        add_ohm(loaded, outline);
    else if (loaded.options.syntax == Syntax::parsuna)
        add_parsuna(loaded, outline);
    else
        add_json_grammar(loaded.grammar, outline);
    return outline;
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
        operand.push_back(repeated({made_of(Kind::choice, prefixes)}, 0, unbounded));
    operand.push_back(operators.parts[0]);
    if (!postfixes.empty())
        operand.push_back(repeated({made_of(Kind::choice, postfixes)}, 0, unbounded));
    Piece item = made_of(Kind::sequence, std::move(operand));
    return infixes.empty() ? item : repeated({item, made_of(Kind::choice, infixes)}, 1, unbounded);
}

} // namespace pegvm::workbench
