// A regex goes back into a finished term when what follows fails; a parsing expression does not. Each term is
// translated for its own continuation, keeping this invariant: the pattern, then the continuation, gives the
// result that the term and the continuation give together.

#include "compiler/regex/possessive.hpp"

#include "vm/text/utf8.hpp"

#include <algorithm>
#include <span>

namespace pegvm::compiler::regex {
namespace {

using Terms = std::span<const Term>;

// Reading no more than this many characters again, for each one consumed, counts as linear.
constexpr std::uint32_t max_reread = 64;
// The largest pattern that is copied into each alternative of a choice, or into a lazy loop.
constexpr std::uint32_t max_tail_size = 48;
// Alternatives are compared in pairs.
constexpr std::size_t max_compared_alternatives = 500;

// What is known about the rest of the regex.
struct Continuation {
    // The rest cannot fail.
    bool certain = false;
    // If the rest is `certain`, the characters that it may consume first. Otherwise, the characters before
    // which it may succeed. The end of the input is left out, since every way of matching gives the same
    // result there.
    CodePointSet next;
    // The terms that the rest begins with, where they are known.
    Terms terms;

    static Continuation unknown() { return {false, CodePointSet::all()}; }
    static Continuation accept() { return {true, {}}; }
};

Continuation before(const Term& term, const Continuation& after);

Continuation before(Terms terms, const Continuation& after) {
    // The terms after one that must consume cannot affect the first character.
    auto end = std::find_if(terms.begin(), terms.end(), [](const Term& term) { return !term->nullable(); });
    Continuation result = end == terms.end() ? after : before(*end, Continuation::unknown());
    while (end != terms.begin())
        result = before(*--end, result);
    return result;
}

CodePointSet starts(const Term& term) {
    return before(term, Continuation::unknown()).next;
}

Continuation before(const Term& term, const Continuation& after) {
    switch (term->kind) {
    case TermKind::set: return {false, term->characters};
    case TermKind::sequence: return before(term->parts, after);
    case TermKind::choice: {
        bool certain = false;
        std::vector<CodePointSet::Range> ranges;
        for (const Term& part : term->parts) {
            const Continuation each = before(part, after);
            certain |= each.certain;
            ranges.insert(ranges.end(), each.next.ranges().begin(), each.next.ranges().end());
        }
        return {certain, CodePointSet(std::move(ranges))};
    }
    case TermKind::repeat:
        if (term->min > 0)
            return {false, starts(term->body())};
        return {after.certain, starts(term->body()) | after.next};
    case TermKind::look: {
        const CodePointSet viable = after.certain ? CodePointSet::all() : after.next;
        if (term->behind || (term->negated && !term->is_peek()))
            return {false, viable};
        return {false, term->negated ? viable - term->body()->characters : viable & starts(term->body())};
    }
    default: return Continuation::unknown();
    }
}

// Sets that the first characters of the text must be in, one after another.
using Outline = std::vector<CodePointSet>;

Terms in_sequence(const Term& term) {
    return term->kind == TermKind::sequence ? Terms(term->parts) : Terms(&term, 1);
}

Outline leading_sets(Terms terms) {
    Outline sets;
    for (std::size_t i = 0; i < terms.size() && i < max_reread && terms[i]->kind == TermKind::set; ++i)
        sets.push_back(terms[i]->characters);
    return sets;
}

Outline outline(const Term& term, const Continuation& after) {
    Outline sets = leading_sets(in_sequence(term));
    sets.push_back(before(in_sequence(term).subspan(sets.size()), after).next);
    return sets;
}

bool exclusive(const Outline& left, const Outline& right) {
    for (std::size_t i = 0; i < std::min(left.size(), right.size()); ++i)
        if (!overlap(left[i], right[i]))
            return true;
    return false;
}

// The `x` of a term that begins with `(?!x)`, or null.
Term guard_of(const Term& term) {
    const Term& first = in_sequence(term).front();
    return first->kind == TermKind::look && first->negated && !first->behind ? first->body() : nullptr;
}

// Whether a loop's body cannot match where its continuation does.
bool excludes(const Term& body, const Continuation& after) {
    if (!overlap(starts(body), after.next))
        return true;
    const Outline required = leading_sets(after.terms);
    if (exclusive(outline(body, Continuation::unknown()), required))
        return true;
    const Term guard = guard_of(body);
    if (guard == nullptr)
        return false;
    const Outline forbidden = leading_sets(in_sequence(guard));
    const auto includes = [](const CodePointSet& all, const CodePointSet& some) {
        return !overlap(~all, some);
    };
    return forbidden.size() == in_sequence(guard).size() && forbidden.size() <= required.size() &&
           std::equal(forbidden.begin(), forbidden.end(), required.begin(), includes);
}

bool fails_early(const Term& term);

// Whether the terms can fail only near their start.
bool fails_early(Terms terms) {
    while (!terms.empty() && before(terms.back(), Continuation::accept()).certain)
        terms = terms.first(terms.size() - 1);
    if (terms.empty())
        return true;
    std::uint64_t reach = 0;
    for (const Term& term : terms.first(terms.size() - 1))
        reach += term->reach;
    return reach <= max_reread && fails_early(terms.back());
}

bool fails_early(const Term& term) {
    const auto part_fails_early = [](const Term& part) { return fails_early(part); };
    switch (term->kind) {
    case TermKind::sequence: return fails_early(term->parts);
    case TermKind::choice: return std::all_of(term->parts.begin(), term->parts.end(), part_fails_early);
    case TermKind::repeat:
        if (term->min <= 1)
            return term->min == 0 || fails_early(term->body());
        [[fallthrough]];
    default: return term->reach <= max_reread;
    }
}

bool same_fixed_length(const TermNode& left, const TermNode& right) {
    return left.max_length != unbounded && left.min_length == left.max_length &&
           right.min_length == right.max_length && left.min_length == right.min_length;
}

bool is_single_character(const Term& term) {
    const auto& ranges = term->characters.ranges();
    return ranges.size() == 1 && ranges[0].first == ranges[0].last;
}

// `looped` says that an enclosing loop may run the term many times, so that a long failed attempt within it
// could make the whole match quadratic.
Pattern translate(const Term& term, const Continuation& after, bool looped);

// Whether the first alternative that matches is the one to keep.
bool may_commit(Terms alternatives, const Continuation& after, bool looped) {
    const auto is_cheap = [&](const Term& attempt) { return !looped || fails_early(attempt); };
    if (after.certain && std::all_of(alternatives.begin(), alternatives.end() - 1, is_cheap))
        return true;
    if (alternatives.size() > max_compared_alternatives)
        return false;
    std::vector<Outline> continued;
    for (const Term& alternative : alternatives)
        continued.push_back(outline(alternative, after));
    for (std::size_t i = 0; i + 1 < alternatives.size(); ++i) {
        const Outline alone = outline(alternatives[i], Continuation::unknown());
        const bool cheap = is_cheap(alternatives[i]);
        for (std::size_t later = i + 1; later < alternatives.size(); ++later) {
            const bool settled = after.certain || same_fixed_length(*alternatives[i], *alternatives[later]);
            if (!(settled && cheap) && !exclusive(alone, continued[later]))
                return false;
        }
    }
    return true;
}

Pattern translate_each(Terms alternatives, const Continuation& after, bool looped, const Pattern& tail) {
    std::vector<Pattern> patterns;
    for (const Term& alternative : alternatives) {
        const Pattern translated = translate(alternative, after, looped);
        if (translated == nullptr)
            return nullptr;
        patterns.push_back(pattern::sequence({translated, tail}));
    }
    return pattern::choice(patterns);
}

Pattern translate_loop_body(const TermNode& loop, const Continuation& after, bool looped) {
    if (loop.body()->nullable())
        return nullptr;
    if (loop.max == 1)
        return translate(loop.body(), after, looped);
    const CodePointSet again = starts(loop.body());
    if (loop.min <= 1)
        return translate(loop.body(), {after.certain, again | after.next}, true);
    return translate(loop.body(),
                     after.certain ? Continuation::unknown() : Continuation{false, again | after.next}, true);
}

// `body*`, given that the body takes any `plain` character by itself. Runs of those become spans.
Pattern loop_with_runs(const Pattern& body, const CodePointSet& plain) {
    if (plain.empty())
        return pattern::repeat(body, 0, unbounded);
    const Pattern run = pattern::repeat(pattern::code_point(plain), 0, unbounded);
    return pattern::sequence({run, pattern::repeat(pattern::sequence({body, run}), 0, unbounded)});
}

Pattern translate_repeat(const TermNode& loop, const Continuation& after, bool looped) {
    const Term& element = loop.body();
    if (loop.lazy && after.certain)
        return translate(repeat(element, loop.min, loop.min), after, looped);
    // When the text decides between going on and leaving, lazy and greedy loops are the same.
    const bool decided = loop.min == loop.max || (after.certain && (!looped || fails_early(element))) ||
                         excludes(element, after);
    const Pattern body = decided ? translate_loop_body(loop, after, looped) : nullptr;
    if (body == nullptr)
        return nullptr;
    if (const Term guard = guard_of(element);
        guard && element->parts.size() == 2 && loop.min == 0 && loop.max == unbounded)
        return loop_with_runs(body, element->parts[1]->characters - starts(guard));
    return pattern::repeat(body, loop.min, loop.max);
}

// `x*?tail` as `(!tail x)* tail`.
Pattern translate_lazy_loop(const TermNode& loop, const Continuation& after, const Pattern& tail) {
    const Pattern body =
        loop.body()->size <= max_tail_size ? translate_loop_body(loop, after, true) : nullptr;
    if (body == nullptr)
        return nullptr;
    const Pattern required = pattern::repeat(body, loop.min, loop.min);
    const Pattern guarded = pattern::sequence({pattern::not_ahead(tail), body});
    const Pattern optional = loop.max == unbounded
                                 ? loop_with_runs(guarded, loop.body()->characters - after.next)
                                 : pattern::repeat(guarded, 0, loop.max - loop.min);
    return pattern::sequence({required, optional, tail});
}

// Translates a term whose match depends on its *tail*, the terms after it, by matching the tail as a part of
// it. `terms` is the term and its tail, and nothing after them can fail.
Pattern translate_with_tail(Terms terms, const Continuation& after, bool looped, const Pattern& tail) {
    const Term& term = terms.front();
    if (tail->size > max_tail_size || after.certain)
        return nullptr;
    if (term->kind == TermKind::repeat && term->lazy)
        return fails_early(terms.subspan(1)) ? translate_lazy_loop(*term, after, tail) : nullptr;
    if (looped && !fails_early(terms))
        return nullptr;
    if (term->kind == TermKind::choice)
        return translate_each(term->parts, after, looped, tail);
    if (term->kind == TermKind::repeat && term->max == 1 && !term->body()->nullable())
        return translate_each(std::vector{term->body(), empty()}, after, looped, tail);
    return nullptr;
}

Pattern translate_sequence(Terms terms, const Continuation& after, bool looped) {
    std::vector<Pattern> reversed;
    const auto translated_so_far = [&] { return pattern::sequence({reversed.rbegin(), reversed.rend()}); };
    Continuation rest = after;
    for (std::size_t end = terms.size(), first = end; end > 0; end = first) {
        while (first > 0 && is_single_character(terms[first - 1]))
            --first;
        if (first < end) {
            std::string text;
            for (const Term& character : terms.subspan(first, end - first))
                vm::append_utf8(text, character->characters.ranges()[0].first);
            reversed.push_back(pattern::literal(std::move(text)));
        } else if (Pattern alone = translate(terms[--first], rest, looped)) {
            reversed.push_back(std::move(alone));
        } else if (Pattern joined = after.certain ? translate_with_tail(terms.subspan(first), rest, looped,
                                                                        translated_so_far())
                                                  : nullptr) {
            reversed = {std::move(joined)};
        } else {
            return nullptr;
        }
        rest = before(terms[first], rest);
        rest.terms = terms.subspan(first);
    }
    return translated_so_far();
}

Pattern translate_look(const TermNode& look, bool looped) {
    if (look.behind || (looped && look.reach > max_reread))
        return nullptr;
    if (look.negated && look.is_peek() && look.body()->characters == CodePointSet::all())
        return pattern::end_of_input();
    const Pattern body = translate(look.body(), Continuation::accept(), false);
    if (body == nullptr)
        return nullptr;
    return look.negated ? pattern::not_ahead(body) : pattern::ahead(body);
}

Pattern translate(const Term& term, const Continuation& after, bool looped) {
    switch (term->kind) {
    case TermKind::set: return pattern::code_point(term->characters);
    case TermKind::sequence: return translate_sequence(term->parts, after, looped);
    case TermKind::choice:
        return may_commit(term->parts, after, looped)
                   ? translate_each(term->parts, after, looped, pattern::empty())
                   : nullptr;
    case TermKind::repeat: return translate_repeat(*term, after, looped);
    case TermKind::look: return translate_look(*term, looped);
    default: return nullptr;
    }
}

} // namespace

Pattern possessive_pattern(const Term& root) {
    return root->has_groups ? nullptr : translate(root, Continuation::accept(), false);
}

} // namespace pegvm::compiler::regex
