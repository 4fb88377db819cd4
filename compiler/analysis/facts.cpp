#include "compiler/analysis/facts.hpp"

#include "vm/text/utf8.hpp"

#include <utility>

namespace pegvm::compiler {
namespace {

constexpr ByteSet everything = ByteSet::all();
constexpr ByteSet nothing;
constexpr ByteSet ascii = ByteSet::range(0, 0x7F);

constexpr Facts always_empty{nothing, everything, everything, everything, nothing, false, true};
constexpr Facts always_fails{
    .consumes = nothing, .passes = nothing, .has_terminal = true, .starts_silently = true};
constexpr Facts only_records{.consumes = nothing, .sure = everything, .starts_silently = true};

// Facts start out claiming nothing and only get sharper, so stopping early is safe.
constexpr std::size_t most_sweeps = 16;

Facts in_turn(const Facts& a, const Facts& b) {
    return {a.consumes | (a.passes & b.consumes),
            a.passes & b.passes,
            b.sure == everything ? a.sure : (a.sure - a.consumes) & b.sure,
            a.idle & b.idle,
            (a.idle & b.single) | (b.idle == everything ? a.single : nothing),
            a.has_terminal || b.has_terminal,
            a.starts_silently && (a.passes.empty() || b.starts_silently)};
}

Facts either(const Facts& a, const Facts& b) {
    return {a.consumes | (b.consumes - a.sure),
            a.passes | (b.passes - a.sure),
            a.sure | b.sure,
            a.idle | (b.idle - a.viable()),
            a.single | (b.single - a.viable()),
            a.has_terminal && b.has_terminal,
            a.starts_silently && b.starts_silently};
}

Facts repeated(const Facts& body, std::uint32_t min) {
    if (min > 0)
        return {body.consumes,     body.passes,         min == 1 ? body.sure : nothing, nothing, nothing,
                body.has_terminal, body.starts_silently};
    return {body.consumes, ~(body.sure - body.passes), everything, ~body.viable(), nothing,
            false,         body.starts_silently};
}

Facts terminal(const ByteSet& first, bool nullable, bool silent = true) {
    return {.consumes = first,
            .passes = nullable ? everything : nothing,
            .has_terminal = true,
            .starts_silently = silent};
}

Facts one_code_point(const PatternNode& node) {
    const ByteSet certain = node.bytes - (~*node.code_points).lead_bytes();
    return {node.bytes, nothing, certain, nothing, certain, true, true};
}

} // namespace

FactTable::FactTable(const Routines& routines, vm::Alphabet alphabet, bool ignores_waypoints)
    : routines_(routines), alphabet_(alphabet), ignores_waypoints_(ignores_waypoints),
      routine_facts_(routines.size()) {
    const Graph calls = call_graph(routines);
    const auto sharpen = [&](std::uint32_t routine) {
        Facts facts = compute(routines[routine].body, false);
        // A call of a left-recursive routine may return the seed instead of running the body.
        if (routines[routine].growth)
            facts = {facts.consumes, facts.passes};
        return std::exchange(routine_facts_[routine], facts) != facts;
    };
    solve(traverse(calls, {0}).postorder, reversed(calls), sharpen, most_sweeps);
}

const Facts& FactTable::operator()(const Pattern& pattern) {
    if (const auto known = cache_.find(pattern); known != cache_.end())
        return known->second;
    const Facts facts = compute(pattern, true);
    return cache_.emplace(pattern, facts).first->second;
}

Facts FactTable::compute(const Pattern& pattern, bool cached) {
    const PatternNode& node = *pattern;
    const auto part = [&](std::size_t index) {
        return cached ? (*this)(node.parts[index]) : compute(node.parts[index], false);
    };
    switch (node.kind) {
    case PatternKind::sequence: {
        Facts facts = always_empty;
        for (std::size_t i = node.parts.size(); i-- > 0;)
            facts = in_turn(part(i), facts);
        return facts;
    }
    case PatternKind::choice: {
        Facts facts = always_fails;
        for (std::size_t i = 0; i < node.parts.size(); ++i)
            facts = either(facts, part(i));
        return facts;
    }
    case PatternKind::repeat: return repeated(part(0), node.min);
    case PatternKind::switchable: return part(0);
    case PatternKind::ahead: {
        const Facts body = part(0);
        return {nothing, body.viable(), body.sure,           body.idle | body.single,
                nothing, false,         body.starts_silently};
    }
    case PatternKind::not_ahead: {
        const Facts body = part(0);
        return {nothing, ~body.sure, ~body.viable(), ~body.viable(), nothing, false, body.starts_silently};
    }
    case PatternKind::except: {
        const Facts body = part(0);
        return {body.consumes, body.passes,       body.sure - part(1).viable(), nothing,
                nothing,       body.has_terminal, body.starts_silently};
    }
    case PatternKind::same_end: return {nothing, everything};
    case PatternKind::byte:
        return {
            node.bytes, nothing, node.bytes, nothing, alphabet_.is_bytes ? node.bytes : node.bytes & ascii,
            true,       true};
    case PatternKind::literal: return terminal(ByteSet::of(vm::bytes_of(node.text)[0]), false);
    case PatternKind::code_point: return one_code_point(node);
    case PatternKind::span: return {node.bytes, ~node.bytes, everything, ~node.bytes, nothing, false, true};
    case PatternKind::token:
    case PatternKind::automaton: return terminal(node.bytes, node.nullable);
    case PatternKind::call:
        return node.id < routine_facts_.size() ? routine_facts_[node.id] : (*this)(routines_[node.id].body);
    case PatternKind::mark:
    case PatternKind::fixed_leaf: return only_records;
    case PatternKind::leaf:
    case PatternKind::held:
    case PatternKind::late:
    case PatternKind::enclosure:
    case PatternKind::bind:
    case PatternKind::scope:
    case PatternKind::quiet: return in_turn(part(0), only_records);
    case PatternKind::state:
        return {.consumes = node.access.may_consume() ? everything : nothing, .starts_silently = true};
    case PatternKind::counted: return {.consumes = node.parts.empty() ? nothing : everything};
    case PatternKind::hook: return terminal(everything, node.nullable, false);
    // A waypoint counts as viable on every symbol. Otherwise prediction could skip it, and its position would
    // go unrecorded.
    case PatternKind::reach:
        return ignores_waypoints_ ? only_records : Facts{everything, everything, everything};
    case PatternKind::fail_expecting: return terminal(everything, false, false);
    }
    return {};
}

} // namespace pegvm::compiler
