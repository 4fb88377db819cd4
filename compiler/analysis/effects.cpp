#include "compiler/analysis/effects.hpp"

#include <algorithm>
#include <utility>

namespace pegvm::compiler {
namespace {

std::vector<std::uint32_t> listed(const Variables& variables) {
    std::vector<std::uint32_t> list;
    for (std::uint32_t variable = 0; variable < variables.size(); ++variable)
        if (variables[variable])
            list.push_back(variable);
    return list;
}

Effects effects_in_turn(const Effects& a, const Effects& b) {
    return {a.reads | (b.reads & ~a.replaces), a.writes | b.writes, a.replaces | b.replaces,
            a.disturbs || b.disturbs};
}

Effects effects_of_either(const Effects& a, const Effects& b) {
    return {a.reads | b.reads, a.writes | b.writes, a.replaces & b.replaces, a.disturbs || b.disturbs};
}

Effects effects_of(const vm::Access& access) {
    Effects effects{.disturbs = access.writes()};
    effects.reads[access.variable] = access.reads();
    effects.writes[access.variable] = access.writes();
    effects.replaces[access.variable] = !access.reads();
    return effects;
}

} // namespace

vm::StateUse Effects::use() const {
    return {listed(reads | (writes & ~replaces)), listed(writes)};
}

EffectTable::EffectTable(const Routines& routines) {
    if (std::ranges::none_of(routines, [](const Routine& routine) { return routine.body->has_state; }))
        return;
    of_routine_.resize(routines.size());
    const Graph calls = call_graph(routines);
    solve(traverse(calls, {0}).postorder, reversed(calls), [&](std::uint32_t routine) {
        const Effects found = compute(routines[routine].body, false);
        // The sets only grow, so the iteration reaches a fixed point.
        Effects widened = effects_of_either(of_routine_[routine], found);
        widened.replaces =
            routines[routine].growth ? Variables() : of_routine_[routine].replaces | found.replaces;
        return std::exchange(of_routine_[routine], widened) != widened;
    });
}

const Effects& EffectTable::operator()(const Pattern& pattern) {
    if (of_routine_.empty() || (!pattern->has_state && !pattern->has_call))
        return none_;
    if (const auto known = cache_.find(pattern); known != cache_.end())
        return known->second;
    const Effects effects = compute(pattern, true);
    return cache_.emplace(pattern, effects).first->second;
}

Effects EffectTable::compute(const Pattern& pattern, bool cached) {
    if (pattern->kind == PatternKind::call)
        return of_routine_[pattern->id];
    Effects all;
    if (!pattern->has_state && !pattern->has_call)
        return all;
    const bool is_choice = pattern->kind == PatternKind::choice;
    for (const Pattern& part : pattern->parts) {
        const Effects each = cached ? (*this)(part) : compute(part, false);
        all = is_choice && &part != pattern->parts.data() ? effects_of_either(all, each)
                                                          : effects_in_turn(all, each);
    }
    switch (pattern->kind) {
    case PatternKind::bind:
    case PatternKind::state: return effects_in_turn(all, effects_of(pattern->access));
    case PatternKind::counted:
        return effects_in_turn(effects_of(pattern->access), effects_of_either(all, {}));
    case PatternKind::except:
    case PatternKind::switchable:
    case PatternKind::repeat: return effects_of_either(all, {});
    case PatternKind::ahead:
    case PatternKind::not_ahead:
    case PatternKind::scope: return {.reads = all.reads, .disturbs = all.disturbs};
    default: return all;
    }
}

} // namespace pegvm::compiler
