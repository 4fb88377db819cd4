#include "compiler/regex/simplify.hpp"

#include <algorithm>

namespace pegvm::compiler::regex {
namespace {

// A term may be written twice only if it is this small, so nested loops cannot grow exponentially.
constexpr std::uint32_t max_copied_size = 32;

// What is known about the text that a match has consumed before it reaches a term.
struct Past {
    // The match may have consumed nothing yet, and then any character can come before.
    bool at_start;
    // Otherwise the last character that it consumed is one of these.
    CodePointSet previous;

    Past after(const Term& term) const {
        if (term->nullable())
            return {at_start, previous | last_characters(term)};
        return {false, last_characters(term)};
    }
};

bool depends_on_past(const Term& term) {
    return term->kind == TermKind::start || term->behind ||
           std::any_of(term->parts.begin(), term->parts.end(), depends_on_past);
}

Term resolve_past(const Term& term, Past past) {
    if (term->kind == TermKind::start)
        return !past.at_start ? never() : past.previous.empty() ? empty() : term;
    if (term->behind) {
        if (!term->is_peek() || past.at_start)
            return term;
        const CodePointSet& wanted = term->body()->characters;
        const bool may_hold = overlap(past.previous, wanted);
        if (may_hold && overlap(past.previous, ~wanted))
            return term;
        return may_hold != term->negated ? empty() : never();
    }
    if (term->kind == TermKind::repeat && term->max > 1)
        past.previous = past.previous | last_characters(term);
    std::vector<Term> parts;
    for (const Term& part : term->parts) {
        parts.push_back(resolve_past(part, past));
        if (term->kind == TermKind::sequence)
            past = past.after(part);
    }
    return rebuilt(term, parts);
}

// The term's non-empty matches, which are all that an optional iteration can use. Null if they have no
// simple spelling.
Term without_empty_matches(const Term& term) {
    if (!term->nullable())
        return term;
    if (term->max_length == 0)
        return never();
    if (term->kind == TermKind::repeat && !term->body()->nullable())
        return repeat(term->body(), 1, term->max, term->lazy);
    if (term->kind != TermKind::choice)
        return nullptr;
    std::vector<Term> alternatives;
    for (const Term& part : term->parts) {
        alternatives.push_back(without_empty_matches(part));
        if (alternatives.back() == nullptr)
            return nullptr;
    }
    return choice(alternatives);
}

bool is_greedy_run(const Term& term, std::uint32_t min) {
    return term->kind == TermKind::repeat && term->body()->kind == TermKind::set && !term->lazy &&
           term->min == min && term->max == unbounded;
}

// `(?:x|s|t+)*` as `[st]*(?:x[st]*)*`, given that no `x` begins with those characters. This takes away the
// many ways to split a run between iterations, and lets the run be one span.
Term hoist_runs(const Term& loop) {
    std::vector<Term> sets;
    std::vector<Term> others;
    for (const Term& alternative : parts_as(TermKind::choice, loop->body())) {
        if (alternative->kind == TermKind::set)
            sets.push_back(alternative);
        else if (is_greedy_run(alternative, 1))
            sets.push_back(alternative->body());
        else
            others.push_back(alternative);
    }
    const Term plain = choice(sets);
    if (others.empty())
        return repeat(plain, loop->min, unbounded);
    const Term special = choice(others);
    if (sets.empty() || overlap(plain->characters, first_characters(special)) ||
        (loop->min == 1 && special->size > max_copied_size))
        return loop;
    const Term run = repeat(plain, 0, unbounded);
    const Term first = loop->min == 1 ? choice({plain, special}) : empty();
    return sequence({first, run, repeat(sequence({special, run}), 0, unbounded)});
}

Term untangle_repeat(Term loop) {
    if (loop->min == 0 && loop->body()->nullable())
        if (const Term body = without_empty_matches(loop->body()))
            loop = rebuilt(loop, {body});
    const bool open_and_greedy =
        loop->kind == TermKind::repeat && !loop->lazy && loop->min <= 1 && loop->max == unbounded;
    return open_and_greedy && !loop->body()->nullable() ? hoist_runs(loop) : loop;
}

// `s*s*` as `s*`, and `s+s*` as `s+`.
Term merge_runs(const Term& term) {
    std::vector<Term> parts;
    for (const Term& part : term->parts) {
        const bool absorbed = !parts.empty() && is_greedy_run(part, 0) &&
                              is_greedy_run(parts.back(), parts.back()->min) &&
                              parts.back()->body()->characters == part->body()->characters;
        if (!absorbed)
            parts.push_back(part);
    }
    return rebuilt(term, parts);
}

Term untangle(const Term& original) {
    std::vector<Term> parts;
    parts.reserve(original->parts.size());
    for (const Term& part : original->parts)
        parts.push_back(untangle(part));
    Term term = rebuilt(original, parts);
    // Captures can tell apart the ways in which a loop splits its text.
    if (term->kind == TermKind::repeat && !term->has_groups)
        return untangle_repeat(term);
    return term->kind == TermKind::sequence ? merge_runs(term) : term;
}

} // namespace

Term simplify(const Term& root) {
    return untangle(depends_on_past(root) ? resolve_past(root, {.at_start = true}) : root);
}

} // namespace pegvm::compiler::regex
