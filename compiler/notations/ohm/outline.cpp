// The IR has a rule for each application, and skips spaces explicitly. It is too far from what the author
// wrote, so the grammar's text is parsed again.
#include "compiler/notations/ohm/grammars.hpp"
#include "compiler/notations/ohm/reader.hpp"

#include <algorithm>

namespace pegvm::compiler::ohm {
namespace {

// An inherited body has the parameter names of its own declaration, which `parameters` replace.
Piece piece_of(const Term& term, const std::vector<std::string>& parameters) {
    std::vector<Piece> parts(term->parts.size());
    std::ranges::transform(term->parts, parts.begin(),
                           [&](const Term& part) { return piece_of(part, parameters); });
    switch (term->form) {
    case Form::terminal: return {Piece::Kind::literal, term->text};
    case Form::application: return {Piece::Kind::reference, term->text, std::move(parts)};
    case Form::parameter: return {Piece::Kind::pattern, parameters[term->index]};
    case Form::sequence: return made_of(Piece::Kind::sequence, std::move(parts));
    case Form::alternation:
    case Form::extension: return made_of(Piece::Kind::choice, std::move(parts));
    case Form::star: return repeated(std::move(parts), 0, unbounded);
    case Form::plus: return repeated(std::move(parts), 1, unbounded);
    case Form::optional: return repeated(std::move(parts), 0, 1);
    case Form::lookahead: return made_of(Piece::Kind::ahead, std::move(parts));
    case Form::negation: return made_of(Piece::Kind::not_ahead, std::move(parts));
    case Form::lexical: return made_of(Piece::Kind::token, std::move(parts));
    case Form::category: return {Piece::Kind::pattern, "\\p{" + term->text + "}"};
    case Form::end: return {Piece::Kind::reference, "end"};
    default: return {Piece::Kind::pattern, term->text};
    }
}

// A case has the parameters of the declaration that it is in.
const RuleDeclaration& declaration_at(const GrammarDeclaration& grammar, Location location) {
    return *std::prev(
        std::partition_point(grammar.rules.begin(), grammar.rules.end(), [&](const RuleDeclaration& rule) {
            return rule.location.offset <= location.offset;
        }));
}

} // namespace

Outline outline(const LoadedGrammar& loaded) {
    Outline outline;
    const CompileOptions& options = loaded.options;
    Problems none;
    std::map<std::string, GrammarDeclaration> declared;
    std::string last;
    const auto read = [&](std::uint32_t file) {
        if (const auto grammars = parse_grammars(loaded.sources[file].text, file, none))
            for (const GrammarDeclaration& grammar : *grammars)
                declared[last = grammar.name] = grammar;
    };
    // The sources are the grammar, any AST file, and then the includes.
    for (std::uint32_t include = 0; include < options.includes.size(); ++include)
        read((options.ast ? 2 : 1) + include);
    read(0);

    std::vector<const GrammarDeclaration*> lineage;
    for (std::string name = options.grammar.empty() ? last : options.grammar; !name.empty();
         name = lineage.back()->super_name)
        lineage.push_back(&declared.at(name));
    Sources unused;
    std::deque<Grammar> grammars{built_in_grammar(unused)};
    for (std::size_t index = lineage.size(); index-- > 0;) {
        grammars.push_front({lineage[index]->name, lineage[index]->location, &grammars.front()});
        declare_rules(grammars.front(), *lineage[index], none);
    }
    for (std::size_t index = 0; index < lineage.size(); ++index) {
        std::multimap<std::uint32_t, Definition> in_order;
        for (const auto& [name, rule] : grammars[index].own_rules) {
            if (grammars.front().find(name) != &rule)
                continue;
            const std::vector<std::string>& parameters =
                declaration_at(*lineage[index], rule.location).parameters;
            in_order.emplace(rule.location.offset,
                             Definition{name, parameters, rule.location, piece_of(rule.body, parameters)});
        }
        for (auto& entry : in_order)
            outline.rules.push_back(std::move(entry.second));
    }
    return outline;
}

} // namespace pegvm::compiler::ohm
