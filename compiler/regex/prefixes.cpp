#include "compiler/regex/prefixes.hpp"

#include "compiler/regex/lexer_builder.hpp"
#include "vm/text/utf8.hpp"

#include <map>

namespace pegvm::compiler::regex {
namespace {

// Counted in states and table cells. This runs for each token at a grammar's first error.
constexpr std::size_t largest_prefix_term = 2000;
constexpr std::size_t most_prefix_work = 200'000;
constexpr std::size_t most_prefix_states = 500;

Term made_regular(const Term& term, std::map<std::uint32_t, Term>& groups) {
    switch (term->kind) {
    case TermKind::look:
    case TermKind::start: return empty();
    case TermKind::capture: return groups[term->group] = made_regular(term->body(), groups);
    case TermKind::backreference: return groups.try_emplace(term->group, empty()).first->second;
    case TermKind::set: return term;
    default: break;
    }
    std::vector<Term> parts = term->parts;
    for (Term& part : parts)
        part = made_regular(part, groups);
    return rebuilt(term, parts);
}

std::vector<std::vector<CodePointSet::Range>> members_by_class(const vm::CharacterClasses& classes) {
    std::vector<std::vector<CodePointSet::Range>> members(classes.class_count);
    for (char32_t character = 0; character < classes.ascii.size(); ++character)
        members[classes.ascii[character]].push_back({character, character});
    for (std::size_t run = 0; run < classes.runs.size(); ++run)
        members[classes.runs[run].character_class].push_back(
            {classes.runs[run].first,
             run + 1 < classes.runs.size() ? classes.runs[run + 1].first - 1 : vm::max_code_point});
    return members;
}

} // namespace

std::vector<PrefixState> prefix_automaton(const Term& term) {
    std::map<std::uint32_t, Term> groups;
    const Term regular = made_regular(term, groups);
    const std::optional<BuiltLexer> built = regular->unrolled_size <= largest_prefix_term
                                                ? build_lexer({regular}, most_prefix_work)
                                                : std::nullopt;
    if (!built)
        return {};
    const std::vector<std::uint32_t>& rows = built->lexer->rows;
    const std::size_t width = built->lexer->classes.class_count;
    if (rows.size() / width > most_prefix_states)
        return {};
    const auto members = members_by_class(built->lexer->classes);
    std::vector<PrefixState> states;
    for (std::size_t row = width; row < rows.size(); row += width) {
        std::map<std::size_t, std::vector<CodePointSet::Range>> ways;
        for (std::size_t column = 1; column < width; ++column) {
            if (rows[row + column] != 0) {
                std::vector<CodePointSet::Range>& ranges = ways[rows[row + column] / width - 1];
                ranges.insert(ranges.end(), members[column].begin(), members[column].end());
            }
        }
        states.push_back({{}, (rows[row] & vm::Lexer::kind_mask) != 0});
        for (auto& [target, ranges] : ways)
            states.back().ways.emplace_back(CodePointSet(std::move(ranges)), target);
    }
    return states;
}

} // namespace pegvm::compiler::regex
