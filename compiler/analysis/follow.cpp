#include "compiler/analysis/follow.hpp"

#include <algorithm>

namespace pegvm::compiler {
namespace {

constexpr CallContext under_entry{ByteSet::all(), true};

// Carries each routine's context to the routines that it calls.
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
        if (pattern->kind == PatternKind::call)
            return widen(contexts_[pattern->id], context);
        if (!pattern->has_call)
            return;
        const std::vector<CallContext> inner = contexts_of_parts(pattern, context, facts_, prediction_);
        for (std::size_t i = 0; i < inner.size(); ++i)
            spread(pattern->parts[i], inner[i]);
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

std::vector<CallContext> contexts_of_parts(const Pattern& pattern, const CallContext& context,
                                           FactTable& facts, bool prediction) {
    const std::vector<Pattern>& parts = pattern->parts;
    std::vector<CallContext> inner(parts.size(), context);
    switch (pattern->kind) {
    case PatternKind::sequence:
        for (std::size_t i = parts.size(); i-- > 1;)
            inner[i - 1].follow = facts(parts[i]).first(inner[i].follow);
        break;
    case PatternKind::choice: {
        const std::vector<ByteSet> fallbacks = fallbacks_in_choice(pattern, context.follow, facts);
        for (std::size_t i = 0; i < parts.size(); ++i)
            if (!prediction || facts(parts[i]).risky().intersects(fallbacks[i]))
                inner[i] = under_entry;
        break;
    }
    case PatternKind::repeat:
        if (pattern->min == 0 && (!prediction || loop_needs_entry(pattern, context.follow, facts)))
            inner[0] = under_entry;
        else
            inner[0].follow |= facts(parts[0]).consumes;
        break;
    case PatternKind::counted:
        std::ranges::fill(inner, CallContext{ByteSet::all(), context.speculative});
        break;
    case PatternKind::switchable:
    case PatternKind::bind:
    case PatternKind::scope:
    case PatternKind::late:
    case PatternKind::leaf: break;
    case PatternKind::quiet:
    case PatternKind::enclosure: inner[0] = facts.ignores_waypoints() ? context : under_entry; break;
    default: std::ranges::fill(inner, under_entry);
    }
    return inner;
}

std::vector<CallContext> call_contexts(const Routines& routines, FactTable& facts, const CallContext& first,
                                       bool prediction, std::optional<std::uint32_t> gap_routine) {
    const Graph calls = call_graph(routines);
    std::vector<std::uint32_t> callers_first = traverse(calls, {0}).postorder;
    std::ranges::reverse(callers_first);
    std::vector<CallContext> contexts(routines.size());
    contexts[0] = first;
    for (std::size_t routine = 0; routine < routines.size(); ++routine)
        if (routines[routine].growth)
            contexts[routine] = under_entry;
    // The end of a gap is remembered for other callers, so the routine must run to its end whatever follows.
    if (gap_routine)
        contexts[*gap_routine].follow = ByteSet::all();
    ContextSpreader spreader(contexts, facts, prediction);
    solve(callers_first, calls, [&](std::uint32_t routine) {
        return spreader.spread_from(routines[routine].body, CallContext(contexts[routine]));
    });
    return contexts;
}

} // namespace pegvm::compiler
