#include "compiler/analysis/one_space.hpp"

#include "compiler/analysis/follow.hpp"

namespace pegvm::compiler {
namespace {

constexpr int deepest_space_search = 40;

} // namespace

SpacePredictor::Effect SpacePredictor::effect_of(const Pattern& pattern, int depth) {
    if (!facts_(pattern).viable().has(' '))
        return {.fails = ByteSet::all()};
    if (depth > deepest_space_search)
        return {};
    switch (pattern->kind) {
    case PatternKind::byte:
    case PatternKind::code_point: return {.takes_only_space = ByteSet::all()};
    case PatternKind::span:
        return {.takes_only_space = pattern->bytes.has(' ') ? ~pattern->bytes : ByteSet()};
    case PatternKind::held:
    case PatternKind::switchable:
    case PatternKind::leaf: return effect_of(pattern->parts[0], depth + 1);
    case PatternKind::sequence: return effect_of_sequence(pattern, depth);
    case PatternKind::repeat: {
        const Pattern& body = pattern->parts[0];
        if (pattern->min > 0)
            return {};
        return {.takes_only_space = effect_of(body, depth + 1).takes_only_space - facts_(body).viable()};
    }
    case PatternKind::choice: {
        Effect effect{.fails = ByteSet::all()};
        for (std::size_t i = 0; i < pattern->parts.size() && !effect.fails.empty(); ++i) {
            const Effect next = effect_of(pattern->parts[i], depth + 1);
            effect.takes_only_space |= effect.fails & next.takes_only_space;
            effect.fails &= next.fails;
        }
        return effect;
    }
    case PatternKind::call:
        // A left-recursive routine may return its seed instead of running its body.
        if (of_routine_.try_emplace(pattern->id).second && !routines_[pattern->id].growth)
            of_routine_[pattern->id] = effect_of(routines_[pattern->id].body, depth + 1);
        return of_routine_[pattern->id];
    default: return {};
    }
}

SpacePredictor::Effect SpacePredictor::effect_of_sequence(const Pattern& sequence, int depth) {
    const std::vector<Pattern>& parts = sequence->parts;
    std::size_t first = 0;
    while (first < parts.size() && (is_mark(parts[first]) || facts_(parts[first]).idle.has(' ')))
        ++first;
    if (first == parts.size())
        return {};
    Effect effect = effect_of(parts[first], depth + 1);
    if (effect.takes_only_space.empty())
        return effect;
    effect.fails |= effect.takes_only_space - follows_in_sequence(sequence, ByteSet::all(), facts_)[first];
    for (std::size_t i = first + 1; i < parts.size(); ++i)
        if (!is_mark(parts[i]))
            effect.takes_only_space &= facts_(parts[i]).idle;
    return effect;
}

} // namespace pegvm::compiler
