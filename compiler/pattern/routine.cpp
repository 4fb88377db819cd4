#include "compiler/pattern/routine.hpp"

namespace pegvm::compiler {
namespace {

constexpr std::uint32_t largest_copied = 40;

void add_calls(const Pattern& pattern, std::vector<std::uint32_t>& calls) {
    if (pattern->kind == PatternKind::call)
        calls.push_back(pattern->id);
    for (const Pattern& part : pattern->parts)
        if (part->has_call)
            add_calls(part, calls);
}

} // namespace

Graph call_graph(const Routines& routines) {
    Graph graph(routines.size());
    for (std::size_t routine = 0; routine < routines.size(); ++routine)
        add_calls(routines[routine].body, graph[routine]);
    return graph;
}

Pattern shareable(const Pattern& pattern, const Routine& owner, Routines& routines) {
    if (pattern->size <= largest_copied)
        return pattern;
    routines.push_back({owner.name + " (part)", pattern, owner.group});
    return pattern::call(static_cast<std::uint32_t>(routines.size() - 1));
}

} // namespace pegvm::compiler
