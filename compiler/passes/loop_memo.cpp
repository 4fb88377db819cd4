// A loop that is started from each of many positions, and runs to the same end each time, is quadratic even
// when every rule is memoised. As the routine `L = x{n} L / x*` it can be memoised too. Each start then costs
// n rounds and a lookup, and the stack grows by one entry for n rounds.
#include "compiler/passes/rewrite.hpp"

namespace pegvm::compiler {
namespace {

constexpr std::uint32_t rounds_per_call = 32;

Pattern with_loops_as_routines(const Pattern& pattern, const Routine& owner, Routines& routines,
                               FactTable& facts) {
    std::vector<Pattern> parts;
    parts.reserve(pattern->parts.size());
    for (const Pattern& part : pattern->parts)
        parts.push_back(with_loops_as_routines(part, owner, routines, facts));
    const bool is_span = pattern->kind == PatternKind::span;
    if (!is_span && (pattern->kind != PatternKind::repeat || pattern->max != unbounded))
        return pattern::with_parts(pattern, std::move(parts));

    Pattern round = is_span ? pattern::byte(pattern->bytes) : shareable(parts[0], owner, routines);
    const Pattern plain = is_span ? pattern : pattern::repeat(round, 0, unbounded);
    if (!is_span && facts(pattern->parts[0]).nullable())
        round = pattern::make(
            {.kind = PatternKind::except, .parts = {round, pattern::make({.kind = PatternKind::same_end})}});
    Pattern self = pattern::call(static_cast<std::uint32_t>(routines.size()));
    const Pattern onward =
        pattern::sequence({pattern::repeat(round, rounds_per_call, rounds_per_call), self});
    routines.push_back({owner.name + " (loop)", pattern::choice({onward, plain}), owner.group});
    return self;
}

} // namespace

void make_loops_routines(Routines& routines, FactTable& facts) {
    for (const std::uint32_t index : traverse(call_graph(routines), {0}).postorder) {
        const Routine routine = routines[index];
        Pattern body = with_loops_as_routines(routine.body, routine, routines, facts);
        routines[index].body = std::move(body);
    }
}

} // namespace pegvm::compiler
