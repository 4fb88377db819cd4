#include "compiler/passes/peeling.hpp"

#include <algorithm>

namespace pegvm::compiler {
namespace {

constexpr ByteSet peelable = ByteSet::range(0, 0x7F);
// These limits bound the growth of a peeled pattern.
constexpr std::size_t most_cases = 4;
constexpr std::size_t most_marks_in_case = 16;
// This is the number of digits. A smaller set is likely to be punctuation, which is seldom repeated.
constexpr unsigned fewest_bytes_peeled = 10;

} // namespace

void Peeler::learn(std::uint32_t routine, const Pattern& body) {
    if (Cases cases = cases_of(body, peelable); !cases.empty())
        of_routine_[routine] = std::move(cases);
}

Pattern Peeler::peeled(const Pattern& pattern) {
    std::vector<Pattern> alternatives;
    ByteSet taken;
    for (Case& each : cases_of(pattern, peelable)) {
        std::vector<Pattern> steps = std::move(each.marks_before);
        steps.push_back(pattern::byte(each.bytes));
        steps.insert(steps.end(), each.marks_after.begin(), each.marks_after.end());
        alternatives.push_back(pattern::sequence(steps));
        taken |= each.bytes;
    }
    if (taken.count() < fewest_bytes_peeled)
        return pattern;
    if (!taken.includes(facts_(pattern).viable()))
        alternatives.push_back(pattern);
    return pattern::choice(alternatives);
}

Peeler::Cases Peeler::cases_of(const Pattern& pattern, const ByteSet& among) {
    Cases cases;
    switch (pattern->kind) {
    case PatternKind::byte:
    case PatternKind::code_point: cases = {{pattern->bytes}}; break;
    case PatternKind::sequence: cases = cases_of_sequence(pattern->parts, among); break;
    case PatternKind::choice: cases = cases_of_choice(pattern->parts, among); break;
    case PatternKind::call:
        if (const auto known = of_routine_.find(pattern->id); known != of_routine_.end())
            cases = known->second;
        break;
    case PatternKind::leaf:
        cases = cases_of(pattern->parts[0], among);
        for (Case& each : cases)
            each.marks_after.push_back(
                pattern::make({.kind = PatternKind::fixed_leaf, .id = pattern->id, .min = 1}));
        break;
    default: break;
    }
    for (Case& each : cases)
        each.bytes &= among;
    std::erase_if(cases, [](const Case& each) {
        return each.bytes.empty() || each.marks_before.size() + each.marks_after.size() > most_marks_in_case;
    });
    return cases;
}

// Handles a sequence of marks and lookaheads, then one step that consumes, then more marks.
Peeler::Cases Peeler::cases_of_sequence(std::span<const Pattern> parts, ByteSet among) {
    std::size_t after = parts.size();
    while (after > 0 && is_mark(parts[after - 1]))
        --after;
    if (after == 0)
        return {};
    const std::span<const Pattern> before = parts.first(after - 1), closing = parts.subspan(after);
    for (const Pattern& part : before) {
        if (is_mark(part))
            continue;
        if (part->kind != PatternKind::ahead && part->kind != PatternKind::not_ahead)
            return {};
        among &= facts_(part).idle;
    }
    Cases cases = cases_of(parts[after - 1], among);
    for (Case& each : cases) {
        std::vector<Pattern> marks;
        std::ranges::copy_if(before, std::back_inserter(marks), is_mark);
        each.marks_before.insert(each.marks_before.begin(), marks.begin(), marks.end());
        each.marks_after.insert(each.marks_after.end(), closing.begin(), closing.end());
    }
    return cases;
}

Peeler::Cases Peeler::cases_of_choice(std::span<const Pattern> alternatives, ByteSet among) {
    Cases cases;
    for (std::size_t i = 0; i < alternatives.size() && !among.empty(); ++i) {
        const ByteSet viable = facts_(alternatives[i]).viable();
        if (!viable.intersects(among))
            continue;
        for (Case& added : cases_of(alternatives[i], among)) {
            const auto alike = std::ranges::find_if(cases, [&](const Case& each) {
                return std::ranges::equal(each.marks_before, added.marks_before, same) &&
                       std::ranges::equal(each.marks_after, added.marks_after, same);
            });
            if (alike == cases.end())
                cases.push_back(std::move(added));
            else
                alike->bytes |= added.bytes;
        }
        among = among - viable;
    }
    // Lower-case letters, which are the commonest, come first among sets of one size.
    std::ranges::sort(cases, std::greater(),
                      [](const Case& each) { return std::pair(each.bytes.count(), each.bytes.lowest()); });
    cases.resize(std::min(cases.size(), most_cases));
    return cases;
}

} // namespace pegvm::compiler
