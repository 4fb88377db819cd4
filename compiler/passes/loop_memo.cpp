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
    LoopRewriter(Routines& routines, FactTable& facts, bool prediction, vm::Loops loops)
        : routines_(routines), facts_(facts), prediction_(prediction), loops_(loops) {}

    Pattern rewrite(const Pattern& pattern, const CallContext& context, const Routine& owner) {
        const std::vector<CallContext> inner = contexts_of_parts(pattern, context, facts_, prediction_);
        std::vector<Pattern> parts = pattern->parts;
        for (std::size_t i = 0; i < parts.size(); ++i)
            parts[i] = rewrite(parts[i], inner[i], owner);
        const bool is_span = pattern->kind == PatternKind::span;
        const bool is_loop = is_span || (pattern->kind == PatternKind::repeat && pattern->max == unbounded);
        Pattern plain = pattern::with_parts(pattern, parts);
        return is_loop && context.speculative
                   ? as_routine(plain, is_span ? pattern::byte(pattern->bytes) : parts[0], owner)
                   : plain;
    }

private:
    Pattern as_routine(const Pattern& loop, const Pattern& round, const Routine& owner) {
        Pattern call = pattern::call(static_cast<std::uint32_t>(routines_.size()));
        const Pattern body = pattern::make({.kind = PatternKind::repeat,
                                            .parts = {round, call},
                                            .max = rounds_per_call,
                                            .owner = loop->owner});
        routines_.push_back({owner.name + " (loop)", body, owner.group});
        if (loops_ == vm::Loops::memoised)
            return call;
        return loop->kind == PatternKind::span
                   ? pattern::make({.kind = PatternKind::switchable, .parts = {loop, call}})
                   : pattern::with_parts(loop, {round, call});
    }

    Routines& routines_;
    FactTable& facts_;
    bool prediction_;
    vm::Loops loops_;
};

} // namespace

void make_loops_routines(Routines& routines, const std::vector<CallContext>& contexts, FactTable& facts,
                         bool prediction, vm::Loops loops) {
    LoopRewriter rewriter(routines, facts, prediction, loops);
    for (const std::uint32_t index : traverse(call_graph(routines), {0}).postorder) {
        const Routine routine = routines[index];
        Pattern body = rewriter.rewrite(routine.body, contexts[index], routine);
        routines[index].body = std::move(body);
    }
}

} // namespace pegvm::compiler
