#include "compiler/analysis/follow.hpp"

#include <algorithm>

namespace pegvm::compiler {
namespace {

constexpr CallContext under_entry{ByteSet::all(), true};

// Carries each routine's context to the routines that it calls. The code generator makes the same decisions,
// or with what else it knows, ones that need fewer entries.
class ContextSpreader {
public:
    ContextSpreader(std::vector<CallContext>& contexts, FactTable& facts, bool prediction)
        : contexts_(contexts), facts_(facts), prediction_(prediction) {}

    // Tells whether any context grew.
    bool spread_from(const Pattern& body, const CallContext& context) {
        changed_ = false;
        spread(body, context);
        return changed_;
    }

private:
    void spread(const Pattern& pattern, const CallContext& context) {
        if (!pattern->has_call)
            return;
        const std::vector<Pattern>& parts = pattern->parts;
        switch (pattern->kind) {
        case PatternKind::call: return widen(contexts_[pattern->id], context);
        case PatternKind::sequence: {
            const std::vector<ByteSet> follows = follows_in_sequence(pattern, context.follow, facts_);
            for (std::size_t i = 0; i < parts.size(); ++i)
                spread(parts[i], {follows[i], context.speculative});
            return;
        }
        case PatternKind::choice: {
            const std::vector<ByteSet> fallbacks = fallbacks_in_choice(pattern, context.follow, facts_);
            for (std::size_t i = 0; i < parts.size(); ++i) {
                const bool entry = !prediction_ || facts_(parts[i]).risky().intersects(fallbacks[i]);
                spread(parts[i], entry ? under_entry : context);
            }
            return;
        }
        case PatternKind::repeat:
            if (pattern->min == 0 && (!prediction_ || loop_needs_entry(pattern, context.follow, facts_)))
                return spread(parts[0], under_entry);
            return spread(parts[0], {facts_(parts[0]).consumes | context.follow, context.speculative});
        case PatternKind::counted:
            for (const Pattern& part : parts)
                spread(part, {ByteSet::all(), context.speculative});
            return;
        case PatternKind::bind:
        case PatternKind::scope:
        case PatternKind::late:
        case PatternKind::leaf: return spread(parts[0], context);
        case PatternKind::quiet:
        case PatternKind::enclosure: return spread(parts[0], facts_.ignores_stops() ? context : under_entry);
        default:
            for (const Pattern& part : parts)
                spread(part, under_entry);
        }
    }

    void widen(CallContext& known, const CallContext& call) {
        changed_ =
            changed_ || !known.follow.includes(call.follow) || (call.speculative && !known.speculative);
        known.follow |= call.follow;
        known.speculative = known.speculative || call.speculative;
    }

    std::vector<CallContext>& contexts_;
    FactTable& facts_;
    bool prediction_;
    bool changed_ = false;
};

} // namespace

std::vector<ByteSet> follows_in_sequence(const Pattern& sequence, const ByteSet& follow, FactTable& facts) {
    std::vector<ByteSet> follows(sequence->parts.size(), follow);
    for (std::size_t i = follows.size(); i-- > 1;)
        follows[i - 1] = facts(sequence->parts[i]).first(follows[i]);
    return follows;
}

std::vector<ByteSet> fallbacks_in_choice(const Pattern& choice, const ByteSet& follow, FactTable& facts) {
    std::vector<ByteSet> fallbacks(choice->parts.size());
    for (std::size_t i = fallbacks.size(); i-- > 1;)
        fallbacks[i - 1] = fallbacks[i] | facts(choice->parts[i]).first(follow);
    return fallbacks;
}

bool loop_needs_entry(const Pattern& repeat, const ByteSet& follow, FactTable& facts) {
    const Facts& body = facts(repeat->parts[0]);
    return body.nullable() || body.risky().intersects(follow);
}

std::vector<CallContext> call_contexts(const Routines& routines, FactTable& facts,
                                       const ByteSet& final_follow, bool prediction,
                                       std::optional<std::uint32_t> gap_routine) {
    const Graph calls = call_graph(routines);
    std::vector<std::uint32_t> callers_first = traverse(calls, {0}).postorder;
    std::ranges::reverse(callers_first);
    std::vector<CallContext> contexts(routines.size());
    contexts[0].follow = final_follow;
    for (std::size_t routine = 0; routine < routines.size(); ++routine)
        if (routines[routine].growth)
            contexts[routine] = under_entry;
    // It must reach its end whatever follows.
    if (gap_routine)
        contexts[*gap_routine].follow = ByteSet::all();
    ContextSpreader spreader(contexts, facts, prediction);
    solve(callers_first, calls, [&](std::uint32_t routine) {
        return spreader.spread_from(routines[routine].body, CallContext(contexts[routine]));
    });
    return contexts;
}

} // namespace pegvm::compiler
