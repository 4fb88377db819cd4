#include "compiler/analysis/gaps.hpp"

#include "compiler/analysis/follow.hpp"

#include <algorithm>

namespace pegvm::compiler {
namespace {

constexpr int deepest_gap_search = 40;

bool only_matches(const Pattern& pattern) {
    switch (pattern->kind) {
    case PatternKind::mark:
    case PatternKind::leaf:
    case PatternKind::fixed_leaf:
    case PatternKind::fail_expecting:
    case PatternKind::hook:
    case PatternKind::quiet:
    case PatternKind::reach:
    case PatternKind::enclosure: return false;
    default: return !pattern->has_state && std::ranges::all_of(pattern->parts, only_matches);
    }
}

} // namespace

std::optional<std::uint32_t> find_gap_routine(const Routines& routines, FactTable& facts) {
    if (std::ranges::none_of(routines, &Routine::often_repeated))
        return std::nullopt;
    const Graph calls = call_graph(routines);
    for (const std::uint32_t candidate : traverse(calls, {0}).postorder) {
        if (!routines[candidate].often_repeated || facts(routines[candidate].body).sure != ByteSet::all())
            continue;
        const Traversal inside = traverse(calls, {candidate});
        const auto is_plain = [&](std::uint32_t routine) {
            return !routines[routine].growth && only_matches(routines[routine].body);
        };
        if (!inside.is_cycle_head[candidate] && std::ranges::all_of(inside.postorder, is_plain))
            return candidate;
    }
    return std::nullopt;
}

ByteSet GapPredictor::viable(const Pattern& pattern, int depth) {
    if (depth > deepest_gap_search)
        return ByteSet::all();
    switch (pattern->kind) {
    case PatternKind::sequence: return viable_in_sequence(pattern, depth);
    case PatternKind::held:
    case PatternKind::leaf: return viable(pattern->parts[0], depth + 1);
    case PatternKind::choice: {
        ByteSet symbols;
        for (std::size_t i = 0; i < pattern->parts.size() && symbols != ByteSet::all(); ++i)
            symbols |= viable(pattern->parts[i], depth + 1);
        return symbols;
    }
    case PatternKind::call: {
        // A left-recursive routine may return its seed instead of running its body.
        if (of_routine_.try_emplace(pattern->id, ByteSet::all()).second && !routines_[pattern->id].growth)
            of_routine_[pattern->id] = viable(routines_[pattern->id].body, depth + 1);
        return of_routine_[pattern->id];
    }
    default: return ByteSet::all();
    }
}

ByteSet GapPredictor::viable_in_sequence(const Pattern& sequence, int depth) {
    const std::vector<Pattern>& parts = sequence->parts;
    const auto first = std::ranges::find_if_not(parts, is_mark);
    if (first == parts.end())
        return ByteSet::all();
    if ((*first)->kind != PatternKind::call || (*first)->id != gap_routine_)
        return viable(*first, depth + 1);
    return follows_in_sequence(sequence, ByteSet::all(), facts_)[first - parts.begin()];
}

} // namespace pegvm::compiler
