#include "compiler/notations/parsuna/tokens.hpp"

#include "compiler/regex/determinism.hpp"
#include "compiler/regex/lexer_builder.hpp"
#include "compiler/regex/nfa_builder.hpp"
#include "compiler/regex/possessive.hpp"
#include "compiler/regex/regex.hpp"
#include "compiler/support/graph.hpp"
#include "vm/text/utf8.hpp"

namespace pegvm::compiler::parsuna {
namespace {

// The deepest nesting of a token's pattern, with its fragments inlined.
constexpr std::size_t deepest_pattern = 500;

class Patterns {
public:
    Patterns(const Declarations& declarations, Problems& problems)
        : declarations_(declarations), problems_(problems), patterns_(declarations.size(), regex::never()),
          depths_(declarations.size()) {
        Graph uses(declarations.size());
        for (std::uint32_t index = 0; index < declarations.size(); ++index)
            if (declarations[index].is_token())
                walk(declarations[index].body, [&](const Term& term) {
                    if (term.form == Form::name)
                        uses[index].push_back(declarations.resolve(term));
                });
        const Traversal traversal = traverse_all(uses);
        for (const std::uint32_t index : traversal.postorder) {
            const Declaration& token = declarations[index];
            if (traversal.is_cycle_head[index])
                problems.error(token.location, "the token " + quote(token.name) +
                                                   " refers to itself, so it is not a regular pattern");
            else if (token.is_token())
                add(index);
        }
    }

    const regex::Term& operator[](std::uint32_t index) const { return patterns_[index]; }

private:
    void add(std::uint32_t index) {
        const Declaration& token = declarations_[index];
        regex::Term pattern = convert(token.body, 1, depths_[index]);
        if (depths_[index] <= deepest_pattern && regex::fits_linear_engines(pattern)) {
            patterns_[index] = std::move(pattern);
        } else {
            problems_.error(token.location,
                            "the token " + quote(token.name) + " is too large with its fragments inlined");
            depths_[index] = 0;
        }
    }

    regex::Term convert(const Term& term, std::size_t depth, std::size_t& deepest) {
        std::vector<regex::Term> parts;
        for (const Term& part : term.parts)
            parts.push_back(convert(part, depth + 1, deepest));
        deepest =
            std::max(deepest, depth + (term.form == Form::name ? depths_[declarations_.resolve(term)] : 0));
        switch (term.form) {
        case Form::text:
            for (const std::uint8_t *at = vm::bytes_of(term.text), *end = at + term.text.size(); at != end;)
                parts.push_back(regex::set(CodePointSet::of(vm::decode_utf8(at, end))));
            return regex::sequence(parts);
        case Form::characters: return regex::set(term.characters);
        case Form::negation:
            if (parts[0]->kind != regex::TermKind::set)
                problems_.error(term.location,
                                R"("!" negates single characters only; negating longer text is unsupported)");
            return regex::set(~parts[0]->characters);
        case Form::name: return patterns_[declarations_.resolve(term)];
        case Form::sequence: return regex::sequence(parts);
        case Form::alternation: return regex::choice(parts);
        default:
            return regex::repeat(parts[0], term.form == Form::plus ? 1 : 0,
                                 term.form == Form::optional ? 1 : unbounded);
        }
    }

    const Declarations& declarations_;
    Problems& problems_;
    std::vector<regex::Term> patterns_;
    std::vector<std::size_t> depths_;
};

// The one text that a pattern matches, if there is only one.
std::optional<std::string> only_text(const regex::Term& pattern) {
    std::string text;
    for (const regex::Term& part : regex::parts_as(regex::TermKind::sequence, pattern)) {
        const auto& ranges = part->characters.ranges();
        if (part->kind != regex::TermKind::set || ranges.size() != 1 || ranges[0].first != ranges[0].last)
            return std::nullopt;
        vm::append_utf8(text, ranges[0].first);
    }
    return text.empty() ? std::nullopt : std::optional(text);
}

// The bytes that two or more tokens may begin with.
ByteSet contested_bytes(const std::vector<regex::Term>& terms) {
    ByteSet seen, contested;
    for (const regex::Term& term : terms) {
        const ByteSet first = regex::first_characters(term).lead_bytes();
        contested |= seen & first;
        seen |= first;
    }
    return contested;
}

// Plain instructions for a token's longest match, or null. They are copied to each use, so they must be few.
Pattern without_lexer(const regex::Term& term) {
    constexpr std::uint32_t most_nodes = 100;
    return term->size <= most_nodes && !term->nullable() && regex::is_deterministic(term)
               ? regex::possessive_pattern(term)
               : nullptr;
}

} // namespace

std::vector<ir::Expr> compile_tokens(const Declarations& declarations, Problems& problems) {
    const Patterns patterns(declarations, problems);
    std::vector<std::uint32_t> produced;
    std::vector<regex::Term> terms;
    for (std::uint32_t index = 0; index < declarations.size(); ++index) {
        if (declarations[index].is_token() && !declarations[index].is_fragment()) {
            produced.push_back(index);
            terms.push_back(patterns[index]);
        }
    }
    std::vector<ir::Expr> tokens(declarations.size());
    const std::optional<regex::BuiltLexer> built = regex::build_lexer(terms);
    if (!built) {
        problems.error(
            declarations[produced.front()].location,
            "the tokens need a lexer that is too large; "
            "look for a repetition that overlaps with what follows it, or for over 255 kinds of character");
        return tokens;
    }
    const ByteSet contested = contested_bytes(terms);
    for (std::uint32_t kind = 0; kind < produced.size(); ++kind) {
        const Declaration& token = declarations[produced[kind]];
        if (!built->wins[kind])
            problems.warn(token.location, "the token " + quote(token.name) +
                                              " never wins, because earlier ones match all that it does; "
                                              "declare it before them, or remove it if one is the same");
        // Where no other token can begin with a token's only text, the lexer has nothing to decide.
        const std::optional<std::string> text = only_text(terms[kind]);
        if (text && regex::ends_lexing(*built->lexer, *text, kind)) {
            tokens[produced[kind]] = ir::literal(*text, token.location);
            continue;
        }
        // Nor is the lexer needed where no other token can begin with this token's first byte.
        const ByteSet first = regex::first_characters(terms[kind]).lead_bytes();
        Pattern pattern = first.intersects(contested) ? nullptr : without_lexer(terms[kind]);
        if (pattern == nullptr)
            pattern = pattern::make(
                {.kind = PatternKind::token, .id = kind, .bytes = first, .lexer = built->lexer});
        tokens[produced[kind]] = ir::make({.kind = ir::Kind::token,
                                           .location = token.location,
                                           .text = text.value_or(""),
                                           .regex = std::make_shared<const Regex>(Regex{terms[kind]}),
                                           .pattern = pattern});
    }
    return tokens;
}

} // namespace pegvm::compiler::parsuna
