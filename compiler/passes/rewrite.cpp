#include "compiler/passes/rewrite.hpp"

#include "compiler/passes/peeling.hpp"

namespace pegvm::compiler {
namespace {

// Inlining stays linear because a routine with several callers is copied only if it is small.
constexpr std::uint32_t largest_inlined_anywhere = 40;
constexpr std::uint32_t largest_inlined_once = 1500;
constexpr std::uint32_t deepest_inlined = 40;
// Counted repeats are written out up to this many nodes.
constexpr std::uint64_t largest_unrolled = 24;

class Rewriter {
public:
    Rewriter(Routines& routines, FactTable& facts, const Passes& passes, const ByteSet& foreign)
        : routines_(routines), facts_(facts), passes_(passes), foreign_(foreign), peeler_(facts),
          may_inline_(routines.size()) {}

    void run() {
        const Graph calls = call_graph(routines_);
        const Traversal traversal = traverse(calls, {0});
        std::vector<std::uint32_t> call_count(calls.size());
        for (const std::uint32_t routine : traversal.postorder)
            for (const std::uint32_t callee : calls[routine])
                ++call_count[callee];
        for (const std::uint32_t index : traversal.postorder) {
            current_ = routines_[index];
            const Pattern body = rewrite(current_.body);
            Routine& routine = routines_[index];
            routine.body = body;
            const std::uint32_t largest =
                call_count[index] == 1 ? largest_inlined_once : largest_inlined_anywhere;
            may_inline_[index] = passes_.inlining && !traversal.is_cycle_head[index] && !routine.growth &&
                                 body->size <= largest && body->depth <= deepest_inlined &&
                                 (!routine.often_repeated || body->size == 1);
            if (passes_.peeling && !may_inline_[index] && !routine.growth)
                peeler_.learn(index, body);
        }
    }

private:
    Pattern rewrite(const Pattern& pattern) {
        if (pattern->kind == PatternKind::call && may_inline_[pattern->id])
            return routines_[pattern->id].body;
        if (pattern->kind == PatternKind::call && passes_.peeling)
            return peeler_.peeled(pattern);
        std::vector<Pattern> parts;
        parts.reserve(pattern->parts.size());
        for (const Pattern& part : pattern->parts)
            parts.push_back(pattern::owned(
                rewrite(part), pattern->kind == PatternKind::sequence ? nullptr : pattern->owner));
        return pattern::owned(rebuilt(pattern, std::move(parts)), pattern->owner);
    }

    Pattern rebuilt(const Pattern& pattern, std::vector<Pattern> parts) {
        switch (pattern->kind) {
        case PatternKind::sequence: return sequence(pattern::sequence(parts));
        case PatternKind::choice: return choice(pattern::choice(parts));
        case PatternKind::repeat: return repeat(parts[0], pattern->min, pattern->max);
        case PatternKind::quiet:
            return !facts_(parts[0]).starts_silently ? pattern::with_parts(pattern, std::move(parts))
                                                     : parts[0];
        case PatternKind::leaf: return pattern::leaf(pattern->id, parts[0]);
        default: return pattern::with_parts(pattern, std::move(parts));
        }
    }

    Pattern sequence(const Pattern& flat) const {
        if (flat->kind != PatternKind::sequence || !passes_.spans)
            return flat;
        return pattern::sequence(merge_character_exclusions(flat->parts, facts_.alphabet()));
    }

    Pattern choice(const Pattern& flat) {
        if (flat->kind != PatternKind::choice)
            return flat;
        std::vector<Pattern> alternatives = flat->parts;
        if (passes_.spans)
            alternatives = merge_character_choices(alternatives, facts_.alphabet());
        if (passes_.tries)
            alternatives = factor_common_starts(alternatives, facts_);
        return pattern::choice(alternatives);
    }

    Pattern repeat(Pattern body, std::uint32_t min, std::uint32_t max) {
        if (min == 0)
            return at_most(body, max);
        if (min == max)
            return exactly(body, min);
        body = shareable(body, current_, routines_);
        return pattern::sequence({exactly(body, min), at_most(body, max == unbounded ? max : max - min)});
    }

    static Pattern exactly(const Pattern& body, std::uint32_t count) {
        if (std::uint64_t{body->size} * count > largest_unrolled)
            return pattern::repeat(body, count, count);
        return pattern::sequence(std::vector<Pattern>(count, body));
    }

    Pattern at_most(const Pattern& body, std::uint32_t count) {
        const Facts& facts = facts_(body);
        if (count == unbounded)
            return unbounded_loop(body);
        if (facts.nullable() || (count > 1 && std::uint64_t{body->size} * count > largest_unrolled))
            return pattern::repeat(body, 0, count);
        Pattern rest = pattern::empty();
        while (count-- > 0)
            rest = pattern::choice({pattern::sequence({body, rest}), pattern::empty()});
        return rest;
    }

    Pattern unbounded_loop(const Pattern& body) {
        // A waypoint that ends a round is repeated after the loop, so a span may leave it out.
        std::span<const Pattern> steps = steps_of(body);
        const bool ends_with_waypoint = steps.size() > 1 && steps.back()->kind == PatternKind::reach;
        const Facts& facts =
            facts_(ends_with_waypoint ? pattern::sequence({steps.begin(), steps.end() - 1}) : body);
        const ByteSet bytes =
            passes_.spans ? spannable_bytes(facts, facts_.alphabet()) - foreign_ : ByteSet();
        if (bytes.empty())
            return pattern::repeat(passes_.peeling ? peeler_.peeled(body) : body, 0, unbounded);
        Pattern span = pattern::make({.kind = PatternKind::span, .bytes = bytes});
        if (bytes.includes(facts.viable()))
            return span;
        // The lookahead never fails. It tells the analyses and the code generator which bytes can follow the
        // span.
        const Pattern rest = pattern::sequence({pattern::not_ahead(pattern::byte(bytes)), body, span});
        return pattern::sequence({span, pattern::repeat(rest, 0, unbounded)});
    }

    Routines& routines_;
    FactTable& facts_;
    const Passes& passes_;
    ByteSet foreign_;
    Peeler peeler_;
    std::vector<bool> may_inline_;
    Routine current_;
};

} // namespace

void rewrite(Routines& routines, FactTable& facts, const Passes& passes, const ByteSet& foreign) {
    Rewriter(routines, facts, passes, foreign).run();
}

} // namespace pegvm::compiler
