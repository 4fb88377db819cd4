// A loop that is started from each of many positions, and runs to the same end each time, is quadratic even
// when every rule is memoised. As a routine that makes up to n rounds, and calls itself if it has made them
// all, it can be memoised too. Each start then costs n rounds and a lookup, and the stack grows by one entry
// for n rounds.
#include "compiler/passes/rewrite.hpp"

namespace pegvm::compiler {
namespace {

constexpr std::uint32_t rounds_per_call = 32;

class LoopRewriter {
public:
    LoopRewriter(Routines& routines, FactTable& facts, bool prediction)
        : routines_(routines), facts_(facts), prediction_(prediction) {}

    Pattern rewrite(const Pattern& pattern, const CallContext& context, const Routine& owner,
                    vm::Loops loops) {
        const bool is_span = pattern->kind == PatternKind::span;
        if (pattern->parts.empty() && !is_span)
            return pattern;
        const bool is_loop = is_span || (pattern->kind == PatternKind::repeat && pattern->max == unbounded);
        const std::vector<CallContext> inner = contexts_of_parts(pattern, context, facts_, prediction_);
        const auto parts_with = [&](vm::Loops kind) {
            std::vector<Pattern> parts = pattern->parts;
            for (std::size_t i = 0; i < parts.size(); ++i)
                parts[i] = rewrite(parts[i], inner[i], owner, kind);
            return parts;
        };
        if (!is_loop || !context.speculative)
            return pattern::with_parts(pattern, parts_with(loops));

        // Inlining makes many copies of a loop, and they share one routine.
        Pattern& call = calls_[{is_span ? nullptr : pattern, pattern->bytes, owner.group}];
        if (!call) {
            const Pattern round =
                is_span ? pattern::byte(pattern->bytes) : parts_with(vm::Loops::memoised)[0];
            call = pattern::call(static_cast<std::uint32_t>(routines_.size()));
            routines_.push_back({owner.name + " (loop)",
                                 pattern::make({.kind = PatternKind::repeat,
                                                .parts = {round, call},
                                                .max = rounds_per_call,
                                                .owner = pattern->owner}),
                                 owner.group});
        }
        if (loops == vm::Loops::memoised)
            return call;
        return is_span ? pattern::make({.kind = PatternKind::switchable, .parts = {pattern, call}})
                       : pattern::with_parts(pattern, {parts_with(loops)[0], call});
    }

private:
    Routines& routines_;
    FactTable& facts_;
    bool prediction_;
    std::map<std::tuple<Pattern, ByteSet, std::uint32_t>, Pattern> calls_;
};

} // namespace

void make_loops_routines(Routines& routines, const std::vector<CallContext>& contexts, FactTable& facts,
                         bool prediction, vm::Loops loops) {
    LoopRewriter rewriter(routines, facts, prediction);
    for (const std::uint32_t index : traverse(call_graph(routines), {0}).postorder) {
        const Routine routine = routines[index];
        Pattern body = rewriter.rewrite(routine.body, contexts[index], routine, loops);
        routines[index].body = std::move(body);
    }
}

} // namespace pegvm::compiler
