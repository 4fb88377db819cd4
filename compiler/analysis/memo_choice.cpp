// Work can only double where a routine with several callers runs again after backtracking. Memoising those of
// them that head a cycle, or whose cost is over a bound, leaves every routine a bounded number of calls to
// memoised ones for each round of its loops.
#include "compiler/analysis/memo_choice.hpp"

#include <algorithm>

namespace pegvm::compiler {
namespace {

constexpr std::uint64_t costliest_repeated = 120;

// The most nodes that one run visits, with each loop taken once.
std::uint64_t cost_of(const Pattern& pattern, const std::vector<std::uint64_t>& routine_costs,
                      FactTable& facts) {
    if (pattern->kind == PatternKind::call)
        return routine_costs[pattern->id];
    const bool is_choice = pattern->kind == PatternKind::choice;
    const std::vector<ByteSet> fallbacks =
        is_choice ? fallbacks_in_choice(pattern, ByteSet::all(), facts) : std::vector<ByteSet>();
    std::uint64_t in_turn = 1, exclusive = 0;
    for (std::size_t i = 0; i < pattern->parts.size(); ++i) {
        const std::uint64_t cost = cost_of(pattern->parts[i], routine_costs, facts);
        if (is_choice && !facts(pattern->parts[i]).risky().intersects(fallbacks[i]))
            exclusive = std::max(exclusive, cost);
        else
            in_turn += cost;
    }
    return std::min<std::uint64_t>(in_turn + exclusive, UINT32_MAX);
}

} // namespace

std::vector<bool> choose_memoized(const Routines& routines, const std::vector<CallContext>& contexts,
                                  FactTable& facts) {
    const Graph calls = call_graph(routines);
    const Traversal traversal = traverse(calls, {0});
    std::vector<std::uint32_t> call_count(routines.size());
    for (const std::uint32_t routine : traversal.postorder)
        for (const std::uint32_t callee : calls[routine])
            ++call_count[callee];

    std::vector<bool> memoized(routines.size());
    std::vector<std::uint64_t> costs(routines.size(), 1);
    for (const std::uint32_t routine : traversal.postorder) {
        const std::uint64_t cost = cost_of(routines[routine].body, costs, facts);
        // A routine that grows a seed runs its body at least twice, which counts as having two callers.
        const bool repeats = call_count[routine] > 1 || routines[routine].growth;
        memoized[routine] = contexts[routine].speculative && repeats &&
                            (traversal.is_cycle_head[routine] || routines[routine].growth ||
                             routines[routine].often_repeated || cost > costliest_repeated);
        costs[routine] = memoized[routine] ? 1 : cost;
    }
    return memoized;
}

} // namespace pegvm::compiler
