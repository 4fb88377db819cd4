// The IR has several variants of each rule, and skips spaces explicitly. It is too far from what the author
// wrote, so the grammar's text is parsed again.
#include "compiler/notations/pest/reader.hpp"
#include "compiler/notations/pest/rules.hpp"

#include <algorithm>

namespace pegvm::compiler::pest {
namespace {

Piece piece_of(const Term& term, const Rules& rules) {
    std::vector<Piece> parts(term.parts.size());
    std::ranges::transform(term.parts, parts.begin(),
                           [&](const Term& part) { return piece_of(part, rules); });
    switch (term.form) {
    case Form::text: return {Piece::Kind::literal, term.text};
    case Form::caseless: return {Piece::Kind::pattern, "^" + quote(term.text)};
    case Form::range: return {Piece::Kind::pattern, class_of(term.characters)};
    case Form::name:
        return {rules.find(term.text) ? Piece::Kind::reference : Piece::Kind::pattern, term.text};
    case Form::sequence: return made_of(Piece::Kind::sequence, std::move(parts));
    case Form::choice: return made_of(Piece::Kind::choice, std::move(parts));
    case Form::repeat: return repeated(std::move(parts), term.min, term.max);
    case Form::ahead: return made_of(Piece::Kind::ahead, std::move(parts));
    case Form::not_ahead: return made_of(Piece::Kind::not_ahead, std::move(parts));
    case Form::tagged:
        if (parts[0].label.empty())
            parts[0].label = term.text;
        return std::move(parts[0]);
    case Form::push:
        return {.kind = Piece::Kind::state,
                .text = "PUSH",
                .parts = std::move(parts),
                .access = {vm::Access::Action::push}};
    default: return {Piece::Kind::pattern, std::string(term.written)};
    }
}

} // namespace

Outline outline(const LoadedGrammar& loaded) {
    Problems none;
    const Rules rules(parse_rules(loaded.sources[0].text, 0, none), none);
    Outline outline;
    std::vector<Piece> skipped;
    Location location;
    for (const std::string name : {"WHITESPACE", "COMMENT"})
        if (const std::optional<std::uint32_t> rule = rules.find(name)) {
            skipped.push_back({Piece::Kind::reference, name});
            location = rules[*rule].location;
        }
    for (std::uint32_t index = 0; index < rules.size(); ++index) {
        const Declaration& rule = rules[index];
        Piece body = piece_of(rule.body, rules);
        if (!skipped.empty() && (rule.modifier == Modifier::atomic || rule.modifier == Modifier::compound))
            body = made_of(Piece::Kind::token, {std::move(body)});
        outline.rules.push_back({rule.name, {}, rule.location, std::move(body)});
    }
    if (!skipped.empty())
        outline.trivia.push_back(skipping_any_of(std::move(skipped), location));
    return outline;
}

} // namespace pegvm::compiler::pest
