#include "compiler/passes/mark_algebra.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

namespace pegvm::compiler {
namespace {

// A routine is copied to absorb its caller's mark only if it is no larger than this, with all that it calls.
constexpr std::uint64_t largest_specialised = 400;
// These limits keep the work and the code linear. They bound how far a mark is moved, and the size of the
// code that it is moved into.
constexpr std::size_t most_steps_back = 8;
constexpr std::uint32_t largest_entered = 4000;
constexpr std::size_t work_per_node = 8;

Pattern retagged(const Pattern& pattern, std::uint32_t tag) {
    PatternNode copy = *pattern;
    copy.id = tag;
    return pattern::make(std::move(copy));
}

class MarkFuser {
public:
    MarkFuser(Routines& routines, MarkAlgebra& algebra)
        : routines_(routines), algebra_(algebra), traits_(routines.size()) {}

    void run() {
        const std::vector<std::uint32_t> callees_first = traverse(call_graph(routines_), {0}).postorder;
        for (const std::uint32_t index : callees_first)
            work_left_ += work_per_node * routines_[index].body->size;
        for (const std::uint32_t index : callees_first) {
            const Pattern body = fuse(Pattern(routines_[index].body));
            routines_[index].body = body;
            traits_[index] = traits_of(body);
            if (routines_[index].growth)
                traits_[index].size = UINT32_MAX;
        }
        for (Routine& routine : routines_)
            if (routine.body)
                routine.body = shorten(routine.body);
    }

private:
    // The defaults are for a routine that is still being worked on, and so is recursive.
    struct Traits {
        bool records = true;
        std::uint64_t size = UINT32_MAX;
    };

    static bool is_recording(const Pattern& pattern) {
        return pattern->kind == PatternKind::mark || pattern->kind == PatternKind::leaf ||
               pattern->kind == PatternKind::fixed_leaf;
    }

    Traits traits_of(const Pattern& pattern) const {
        if (pattern->kind == PatternKind::call)
            return traits_[pattern->id];
        Traits all{is_recording(pattern), 1};
        for (const Pattern& part : pattern->parts) {
            const Traits each = traits_of(part);
            all = {all.records || each.records, std::min<std::uint64_t>(all.size + each.size, UINT32_MAX)};
        }
        return all;
    }

    // The pattern with the mark merged into its end, or null.
    Pattern ending_with(const Pattern& pattern, std::uint32_t mark) {
        if (work_left_ == 0 || pattern->size > largest_entered)
            return nullptr;
        --work_left_;
        if (is_recording(pattern)) {
            const MarkAlgebra::Tag both = algebra_.then(pattern->id, mark);
            return both ? retagged(pattern, *both) : nullptr;
        }
        if (pattern->kind == PatternKind::call)
            return call_ending_with(pattern->id, mark);
        std::vector<Pattern> parts = pattern->parts;
        if (pattern->kind == PatternKind::sequence)
            return merge_into_last(parts, mark) ? pattern::sequence(parts) : nullptr;
        bool any = false;
        for (std::size_t index = 0; pattern->kind == PatternKind::choice && index < parts.size(); ++index) {
            const Pattern merged = ending_with(parts[index], mark);
            parts[index] = merged ? merged : pattern::sequence({parts[index], pattern::mark(mark)});
            any = any || merged;
        }
        return any ? pattern::choice(parts) : nullptr;
    }

    Pattern call_ending_with(std::uint32_t callee, std::uint32_t mark) {
        if (!traits_[callee].records || traits_[callee].size > largest_specialised)
            return nullptr;
        const auto [entry, added] = specialised_.try_emplace({callee, mark});
        if (Routine copy = routines_[callee]; added && (copy.body = ending_with(copy.body, mark))) {
            entry->second = pattern::call(static_cast<std::uint32_t>(routines_.size()));
            routines_.push_back(std::move(copy));
            traits_.push_back(Traits(traits_[callee]));
        }
        return entry->second;
    }

    bool merge_into_last(std::vector<Pattern>& parts, std::uint32_t mark) {
        for (std::size_t index = parts.size(); index-- > 0 && parts.size() - index <= most_steps_back;) {
            if (Pattern merged = ending_with(parts[index], mark)) {
                parts[index] = std::move(merged);
                return true;
            }
            if (!algebra_.is_movable(mark) || parts[index]->size > largest_entered ||
                traits_of(parts[index]).records)
                break;
        }
        return false;
    }

    // The steps with the mark before them merged into their first leaf, or null.
    Pattern starting_with(std::uint32_t mark, const Pattern& pattern) {
        if (work_left_ == 0 || pattern->size > largest_entered)
            return nullptr;
        --work_left_;
        std::vector<Pattern> parts = pattern->parts;
        if (pattern->kind == PatternKind::leaf || pattern->kind == PatternKind::mark) {
            const MarkAlgebra::Tag both = pattern->kind == PatternKind::leaf
                                              ? algebra_.before_leaf(mark, pattern->id)
                                              : algebra_.then(mark, pattern->id);
            return both ? retagged(pattern, *both) : nullptr;
        }
        if (pattern->kind == PatternKind::sequence)
            return merge_into_first(mark, parts, 0) ? pattern::sequence(parts) : nullptr;
        bool any = false;
        for (std::size_t index = 0; pattern->kind == PatternKind::choice && index < parts.size(); ++index) {
            const Pattern merged = starting_with(mark, parts[index]);
            parts[index] = merged ? merged : pattern::sequence({pattern::mark(mark), parts[index]});
            any = any || merged;
        }
        return any ? pattern::choice(parts) : nullptr;
    }

    bool merge_into_first(std::uint32_t mark, std::vector<Pattern>& parts, std::size_t first) {
        if (first >= parts.size())
            return false;
        const Pattern& text = parts[first];
        const bool is_fixed = first + 1 < parts.size() && parts[first + 1]->kind == PatternKind::fixed_leaf &&
                              (text->kind == PatternKind::byte      ? 1
                               : text->kind == PatternKind::literal ? text->text.size()
                                                                    : 0) == parts[first + 1]->min;
        Pattern& target = parts[is_fixed ? first + 1 : first];
        Pattern merged = is_fixed ? nullptr : starting_with(mark, target);
        if (const MarkAlgebra::Tag both = is_fixed ? algebra_.before_leaf(mark, target->id) : std::nullopt)
            merged = retagged(target, *both);
        target = merged ? merged : target;
        return merged != nullptr;
    }

    Pattern fuse(const Pattern& pattern) {
        if (pattern->parts.empty())
            return pattern;
        if (const auto known = fused_.find(pattern); known != fused_.end())
            return known->second;
        std::vector<Pattern> parts;
        for (const Pattern& part : pattern->parts) {
            const bool may_merge = pattern->kind == PatternKind::sequence && part->kind == PatternKind::mark;
            if (!may_merge || !merge_into_last(parts, part->id))
                parts.push_back(fuse(part));
        }
        for (std::size_t index = parts.size(); pattern->kind == PatternKind::sequence && index-- > 0;)
            if (parts[index]->kind == PatternKind::mark &&
                merge_into_first(parts[index]->id, parts, index + 1))
                parts.erase(parts.begin() + static_cast<std::ptrdiff_t>(index));
        return fused_[pattern] = pattern->kind == PatternKind::sequence
                                     ? pattern::sequence(parts)
                                     : pattern::with_parts(pattern, std::move(parts));
    }

    // Writes one mark for each leaf whose start the reader can work out.
    Pattern shorten(const Pattern& pattern) {
        const bool is_character =
            pattern->kind == PatternKind::leaf && pattern->parts[0]->kind == PatternKind::code_point;
        if (is_character || pattern->kind == PatternKind::fixed_leaf) {
            const MarkAlgebra::Tag mark = algebra_.as_mark(pattern->id, is_character ? 0 : pattern->min);
            return !mark          ? pattern
                   : is_character ? pattern::sequence({pattern->parts[0], pattern::mark(*mark)})
                                  : pattern::mark(*mark);
        }
        if (pattern->parts.empty() || pattern->kind == PatternKind::leaf)
            return pattern;
        if (const auto known = shortened_.find(pattern); known != shortened_.end())
            return known->second;
        std::vector<Pattern> parts = pattern->parts;
        for (Pattern& part : parts)
            part = shorten(part);
        return shortened_[pattern] = pattern->kind == PatternKind::sequence
                                         ? pattern::sequence(parts)
                                         : pattern::with_parts(pattern, std::move(parts));
    }

    Routines& routines_;
    MarkAlgebra& algebra_;
    std::vector<Traits> traits_;
    std::size_t work_left_ = 0;
    std::map<std::pair<std::uint32_t, std::uint32_t>, Pattern> specialised_;
    std::unordered_map<Pattern, Pattern> fused_;
    std::unordered_map<Pattern, Pattern> shortened_;
};

} // namespace

void fuse_marks(Routines& routines, MarkAlgebra& algebra) {
    MarkFuser(routines, algebra).run();
}

} // namespace pegvm::compiler
