// In `Sum = Term "+" Sum -- add | Term`, the first alternative opens a node before Term and the second does
// not, so the trie pass sees no common start. Here Term is matched once, and the alternative that wins puts
// its opening marks in afterwards. A small rule at the start of an alternative is *opened*, that is inlined,
// to find what the alternative shares.
#include "compiler/passes/rewrite.hpp"

#include <algorithm>
#include <span>

namespace pegvm::compiler {
namespace {

// These limits bound the growth of an alternative.
constexpr std::uint32_t largest_opened = 120;
constexpr std::size_t most_openings = 3;
constexpr std::uint32_t deepest_shared = 60;

using Steps = std::span<const Pattern>;

// An alternative as its opening marks and the rest. It points into the pattern.
struct Split {
    explicit Split(const Pattern& alternative) {
        const Steps all = steps_of(alternative);
        const auto first =
            std::ranges::find_if(all, [](const Pattern& step) { return step->kind != PatternKind::mark; });
        marks = {all.begin(), first};
        steps = {first, all.end()};
    }

    Steps marks;
    Steps steps;
};

Steps common_start(Steps left, Steps right) {
    return {left.begin(), std::ranges::mismatch(left, right, same).in1};
}

Pattern joined(Steps before, const Pattern& middle, Steps after) {
    std::vector<Pattern> steps(before.begin(), before.end());
    steps.push_back(middle);
    steps.insert(steps.end(), after.begin(), after.end());
    return pattern::sequence(steps);
}

class StartSharer {
public:
    StartSharer(const Routines& routines, FactTable& facts) : routines_(routines), facts_(facts) {}

    Pattern rewrite(const Pattern& pattern) {
        if (!pattern->has_call || pattern->parts.empty())
            return pattern;
        std::vector<Pattern> parts;
        parts.reserve(pattern->parts.size());
        for (const Pattern& part : pattern->parts)
            parts.push_back(rewrite(part));
        if (pattern->kind == PatternKind::choice && pattern->depth <= deepest_shared)
            parts = shared(with_starts_exposed(parts));
        if (parts == pattern->parts)
            return pattern;
        return pattern->kind == PatternKind::choice     ? pattern::choice(parts)
               : pattern->kind == PatternKind::sequence ? pattern::sequence(parts)
                                                        : pattern::with_parts(pattern, std::move(parts));
    }

private:
    bool calls_rule(const Pattern& step) const {
        return step->kind == PatternKind::call && !routines_[step->id].often_repeated;
    }

    bool is_worth_sharing(Steps common) const {
        return std::ranges::any_of(common, [&](const Pattern& step) {
            return step->kind == PatternKind::call ? calls_rule(step) : step->has_call;
        });
    }

    bool overlap(const Pattern& earlier, const Pattern& later) {
        return facts_(earlier).risky().intersects(facts_(later).viable());
    }

    // Alternatives that are equivalent to this one, with its first step inlined. Empty if that cannot be
    // done.
    std::vector<Pattern> opened(const Pattern& alternative) const {
        const Split split(alternative);
        if (split.steps.empty())
            return {};
        const Pattern& head = split.steps[0];
        const Steps tail = split.steps.subspan(1);
        std::vector<Pattern> ways;
        if (calls_rule(head) && !routines_[head->id].growth &&
            routines_[head->id].body->size <= largest_opened)
            ways = {routines_[head->id].body};
        else if (head->kind == PatternKind::choice && std::ranges::all_of(tail, is_mark))
            ways = head->parts;
        for (Pattern& way : ways)
            way = joined(split.marks, way, tail);
        return ways;
    }

    // Equivalent forms of an alternative, each a list of alternatives. Each form comes from the one before by
    // opening its first alternative, or with `at_back` its last.
    std::vector<std::vector<Pattern>> forms_of(const Pattern& alternative, bool at_back) const {
        std::vector<std::vector<Pattern>> forms{{alternative}};
        while (forms.size() <= most_openings) {
            std::vector<Pattern> form = forms.back();
            const auto end = at_back ? form.end() - 1 : form.begin();
            const std::vector<Pattern> ways = opened(*end);
            if (ways.empty())
                break;
            form.insert(form.erase(end), ways.begin(), ways.end());
            forms.push_back(std::move(form));
        }
        return forms;
    }

    // Adds the alternative, opening it and the one before if they then share a start.
    void add_exposed(const Pattern& added, std::vector<Pattern>& alternatives) {
        if (!alternatives.empty() && added->has_call && alternatives.back()->has_call &&
            overlap(alternatives.back(), added)) {
            const auto later_forms = forms_of(added, false);
            for (const std::vector<Pattern>& earlier : forms_of(alternatives.back(), true)) {
                for (const std::vector<Pattern>& later : later_forms) {
                    if (!is_worth_sharing(common_start(Split(earlier.back()).steps, Split(later[0]).steps)))
                        continue;
                    alternatives.pop_back();
                    alternatives.insert(alternatives.end(), earlier.begin(), earlier.end());
                    alternatives.insert(alternatives.end(), later.begin(), later.end());
                    return;
                }
            }
        }
        alternatives.push_back(added);
    }

    std::vector<Pattern> with_starts_exposed(Steps alternatives) {
        std::vector<Pattern> exposed;
        for (const Pattern& alternative : alternatives)
            add_exposed(alternative, exposed);
        return exposed;
    }

    std::vector<Pattern> shared(Steps alternatives) {
        std::vector<Pattern> result;
        while (!alternatives.empty()) {
            Split common(alternatives[0]);
            std::size_t count = 1;
            for (; count < alternatives.size() && alternatives[count]->has_call &&
                   overlap(alternatives[count - 1], alternatives[count]);
                 ++count) {
                const Split next(alternatives[count]);
                const Steps steps = common_start(common.steps, next.steps);
                if (!is_worth_sharing(steps))
                    break;
                common.steps = steps;
                common.marks = common_start(common.marks, next.marks);
            }
            result.push_back(count == 1 ? alternatives[0]
                                        : with_one_start(alternatives.first(count), common));
            alternatives = alternatives.subspan(count);
        }
        return result;
    }

    static Pattern with_one_start(Steps alike, const Split& common) {
        std::vector<Pattern> rests;
        bool any_is_late = false;
        for (const Pattern& alternative : alike) {
            const Split split(alternative);
            std::vector<Pattern> parts{
                pattern::sequence({split.steps.begin() + std::ssize(common.steps), split.steps.end()})};
            parts.insert(parts.end(), split.marks.begin() + std::ssize(common.marks), split.marks.end());
            any_is_late = any_is_late || parts.size() > 1;
            rests.push_back(parts.size() == 1 ? parts[0]
                                              : pattern::make({.kind = PatternKind::late, .parts = parts}));
        }
        const Pattern body = joined(common.steps, pattern::choice(rests), {});
        return joined(common.marks,
                      any_is_late ? pattern::make({.kind = PatternKind::held, .parts = {body}}) : body, {});
    }

    const Routines& routines_;
    FactTable& facts_;
};

} // namespace

void share_starts(Routines& routines, FactTable& facts) {
    StartSharer sharer(routines, facts);
    for (const std::uint32_t index : traverse(call_graph(routines), {0}).postorder)
        routines[index].body = sharer.rewrite(routines[index].body);
}

} // namespace pegvm::compiler
