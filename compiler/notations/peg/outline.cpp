// The IR has variants of rules and no macros, so the text is read again.
#include "compiler/notations/peg/reader.hpp"
#include "compiler/notations/peg/syntax.hpp"

#include <algorithm>

namespace pegvm::compiler::peg {
namespace {

Piece piece_of(const Term& term, const Declaration& rule) {
    std::vector<Piece> parts(term->parts.size());
    std::ranges::transform(term->parts, parts.begin(),
                           [&](const Term& part) { return piece_of(part, rule); });
    switch (term->form) {
    case Form::text: return {Piece::Kind::literal, term->text};
    case Form::caseless: return {Piece::Kind::pattern, quote(term->text) + "i"};
    case Form::set: return {Piece::Kind::pattern, term->text};
    case Form::name:
        return {std::ranges::count(rule.parameters, term->text) > 0 ? Piece::Kind::pattern
                                                                    : Piece::Kind::reference,
                term->text, std::move(parts)};
    case Form::dictionary:
        std::ranges::stable_sort(parts, std::greater(), [](const Piece& word) { return word.text.size(); });
        [[fallthrough]];
    case Form::labelled:
    case Form::choice: return made_of(Piece::Kind::choice, std::move(parts));
    case Form::sequence: return made_of(Piece::Kind::sequence, std::move(parts));
    case Form::repeat: return repeated(std::move(parts), term->min, term->max);
    case Form::ahead: return made_of(Piece::Kind::ahead, std::move(parts));
    case Form::not_ahead: return made_of(Piece::Kind::not_ahead, std::move(parts));
    case Form::token: return made_of(Piece::Kind::token, std::move(parts));
    case Form::capture: return {Piece::Kind::state, "$" + term->text, std::move(parts)};
    case Form::recover: return {Piece::Kind::state, "%recover", std::move(parts)};
    case Form::reference: return {Piece::Kind::pattern, "$" + term->text};
    case Form::cut: return {Piece::Kind::pattern, "↑"};
    default: return std::move(parts[0]);
    }
}

} // namespace

Outline outline(const LoadedGrammar& loaded) {
    Problems none;
    Outline outline;
    for (const Declaration& rule : parse_declarations(loaded.sources[0].text, 0, none))
        (rule.name == "%whitespace" ? outline.trivia : outline.rules)
            .push_back({rule.name, rule.parameters, rule.location, piece_of(rule.body, rule)});
    return outline;
}

} // namespace pegvm::compiler::peg
