// In the IR the tokens are compiled and lookaheads are added, so the grammar's text is parsed again.
#include "compiler/notations/parsuna/reader.hpp"
#include "compiler/notations/parsuna/syntax.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>

namespace pegvm::compiler::parsuna {
namespace {

Piece piece_of(const Term& term) {
    std::vector<Piece> parts(term.parts.size());
    std::ranges::transform(term.parts, parts.begin(), piece_of);
    const std::vector<vm::CodePointSet::Range>& ranges = term.characters.ranges();
    switch (term.form) {
    case Form::text: return {Piece::Kind::literal, term.text};
    case Form::characters:
        if (ranges.size() == 1 && ranges[0].first == ranges[0].last) {
            Piece character{Piece::Kind::literal};
            vm::append_utf8(character.text, ranges[0].first);
            return character;
        }
        return {Piece::Kind::pattern, class_of(term.characters)};
    case Form::negation: return made_of(Piece::Kind::except, {{Piece::Kind::pattern, "."}, parts[0]});
    case Form::name: return {Piece::Kind::reference, term.text};
    case Form::sequence:
        if (term.label.empty())
            return made_of(Piece::Kind::sequence, std::move(parts));
        if (parts[0].label.empty())
            parts[0].label = term.label;
        return std::move(parts[0]);
    case Form::alternation: return made_of(Piece::Kind::choice, std::move(parts));
    default:
        return repeated(std::move(parts), term.form == Form::plus ? 1 : 0,
                        term.form == Form::optional ? 1 : unbounded);
    }
}

} // namespace

Outline outline(const LoadedGrammar& loaded) {
    Outline outline;
    Problems none;
    std::vector<Piece> skipped;
    Location location;
    for (const Declaration& declared : parse_declarations(loaded.sources[0].text, 0, none)) {
        outline.rules.push_back({declared.name, {}, declared.location, piece_of(declared.body)});
        if (declared.skipped) {
            skipped.push_back({Piece::Kind::reference, declared.name});
            location = declared.location;
        }
    }
    if (!skipped.empty())
        outline.trivia.push_back(skipping_any_of(std::move(skipped), location));
    return outline;
}

} // namespace pegvm::compiler::parsuna
