#include "compiler/regex/tree.hpp"

#include "vm/text/utf8.hpp"

#include <algorithm>
#include <utility>

namespace pegvm::compiler::regex {
namespace {

using Ranges = std::vector<CodePointSet::Range>;

std::uint32_t saturated(std::uint64_t count) {
    return static_cast<std::uint32_t>(std::min<std::uint64_t>(count, unbounded));
}

void add_to(std::uint32_t& total, std::uint32_t count) {
    total = saturated(std::uint64_t{total} + count);
}

std::uint32_t times(std::uint64_t count, std::uint32_t factor) {
    return saturated(count * factor);
}

bool is_empty(const Term& term) {
    return term->kind == TermKind::sequence && term->parts.empty();
}

bool is_never(const Term& term) {
    return term->kind == TermKind::set && term->characters.empty();
}

void append(Ranges& ranges, const CodePointSet& characters) {
    ranges.insert(ranges.end(), characters.ranges().begin(), characters.ranges().end());
}

void collect_edge(const TermNode& node, bool last, Ranges& ranges) {
    if (node.kind == TermKind::look)
        return;
    append(ranges, node.characters);
    if (node.kind == TermKind::backreference)
        ranges.push_back({0, vm::max_code_point});
    for (std::size_t i = 0; i < node.parts.size(); ++i) {
        const TermNode& part = *node.parts[last ? node.parts.size() - 1 - i : i];
        collect_edge(part, last, ranges);
        if (node.kind == TermKind::sequence && !part.nullable())
            break;
    }
}

CodePointSet edge_characters(const Term& term, bool last) {
    Ranges ranges;
    collect_edge(*term, last, ranges);
    return CodePointSet(std::move(ranges));
}

void measure_repeat(TermNode& node) {
    const TermNode& body = *node.body();
    node.min_length = times(body.min_length, node.min);
    node.max_length = times(body.max_length, node.max);
    node.reach = times(body.reach, node.max);
    // An unbounded loop also serves as the last required iteration, unless that iteration may be empty.
    const std::uint32_t copies = node.max != unbounded ? node.max
                                 : body.nullable()     ? node.min + 1
                                                       : std::max(node.min, 1U);
    node.unrolled_size = times(std::uint64_t{body.unrolled_size} + 1, copies);
}

} // namespace

Term make(TermNode node) {
    const bool is_choice = node.kind == TermKind::choice;
    node.min_length = is_choice ? unbounded : 0;
    for (const Term& part : node.parts) {
        if (is_choice) {
            node.min_length = std::min(node.min_length, part->min_length);
            node.max_length = std::max(node.max_length, part->max_length);
            node.reach = std::max(node.reach, part->reach);
        } else {
            add_to(node.min_length, part->min_length);
            add_to(node.max_length, part->max_length);
            add_to(node.reach, part->reach);
        }
        add_to(node.size, part->size);
        add_to(node.unrolled_size, part->unrolled_size);
        node.has_groups |= part->has_groups;
        node.regular &= part->regular;
    }
    switch (node.kind) {
    case TermKind::set: node.min_length = node.max_length = node.reach = 1; break;
    case TermKind::repeat: measure_repeat(node); break;
    case TermKind::look:
        node.min_length = node.max_length = 0;
        node.regular = node.is_peek();
        break;
    case TermKind::backreference: node.max_length = node.reach = unbounded; [[fallthrough]];
    case TermKind::capture:
        node.has_groups = true;
        node.regular = false;
        break;
    default: break;
    }
    return std::make_shared<const TermNode>(std::move(node));
}

Term empty() {
    return make({.kind = TermKind::sequence});
}

Term never() {
    return set({});
}

Term set(CodePointSet characters) {
    return make({.kind = TermKind::set, .characters = std::move(characters)});
}

Term sequence(const std::vector<Term>& parts) {
    std::vector<Term> flat;
    for (const Term& part : parts) {
        if (is_never(part))
            return part;
        if (part->kind == TermKind::sequence)
            flat.insert(flat.end(), part->parts.begin(), part->parts.end());
        else
            flat.push_back(part);
    }
    return flat.size() == 1 ? flat.front() : make({.kind = TermKind::sequence, .parts = std::move(flat)});
}

Term choice(const std::vector<Term>& parts) {
    if (parts.size() == 1)
        return parts.front();
    std::vector<Term> flat;
    Ranges neighbours;
    const auto close_set = [&] {
        if (!neighbours.empty())
            flat.push_back(set(CodePointSet(std::exchange(neighbours, {}))));
    };
    for (const Term& part : parts) {
        for (const Term& alternative : parts_as(TermKind::choice, part)) {
            if (alternative->kind == TermKind::set) {
                append(neighbours, alternative->characters);
            } else {
                close_set();
                flat.push_back(alternative);
            }
        }
    }
    close_set();
    if (flat.size() <= 1)
        return flat.empty() ? never() : flat.front();
    return make({.kind = TermKind::choice, .parts = std::move(flat)});
}

Term repeat(Term body, std::uint32_t min, std::uint32_t max, bool lazy) {
    // Iterations that consume nothing all do the same, and the optional ones are rejected.
    if (body->max_length == 0 || is_never(body))
        return min == 0 ? empty() : body;
    if (max == 0)
        return empty();
    if (min == 1 && max == 1)
        return body;
    return make({.kind = TermKind::repeat, .parts = {std::move(body)}, .min = min, .max = max, .lazy = lazy});
}

Term look(Term body, bool behind, bool negated) {
    if (is_empty(body) || is_never(body))
        return is_empty(body) != negated ? empty() : never();
    return make({.kind = TermKind::look, .parts = {std::move(body)}, .behind = behind, .negated = negated});
}

Term rebuilt(const Term& term, const std::vector<Term>& parts) {
    if (parts == term->parts)
        return term;
    switch (term->kind) {
    case TermKind::sequence: return sequence(parts);
    case TermKind::choice: return choice(parts);
    case TermKind::repeat: return repeat(parts.front(), term->min, term->max, term->lazy);
    case TermKind::look: return look(parts.front(), term->behind, term->negated);
    default: return make({.kind = term->kind, .parts = parts, .group = term->group});
    }
}

std::vector<Term> parts_as(TermKind kind, const Term& term) {
    return term->kind == kind ? term->parts : std::vector{term};
}

CodePointSet first_characters(const Term& term) {
    return edge_characters(term, false);
}

CodePointSet last_characters(const Term& term) {
    return edge_characters(term, true);
}

bool overlap(const CodePointSet& left, const CodePointSet& right) {
    auto one = left.ranges().begin();
    auto other = right.ranges().begin();
    while (one != left.ranges().end() && other != right.ranges().end()) {
        if (one->last < other->first)
            ++one;
        else if (other->last < one->first)
            ++other;
        else
            return true;
    }
    return false;
}

} // namespace pegvm::compiler::regex
