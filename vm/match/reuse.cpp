// The instructions that reuse an outcome: memoisation, late marks, and the growing of left-recursive seeds.
#include "vm/match/matcher.hpp"

namespace pegvm::vm {
namespace {

// Less work than this is cheaper to repeat than to keep. Repeating it costs a constant factor at worst.
constexpr std::uint32_t work_worth_keeping = 96;
// More marks are stored rather than moved, so that nested late marks do not move them again and again.
constexpr std::ptrdiff_t most_marks_moved = 128;

} // namespace

// Takes the marks from `first` on off the tape, which backtracking would overwrite, and gives one for them.
[[gnu::always_inline]] inline Mark Matcher::store_marks_from(Mark* first) {
    const auto count = static_cast<std::size_t>(registers.tape - first);
    registers.tape = first;
    if (count <= 1)
        return count == 0 ? Mark{stop_tag, 0} : *first;
    const Mark splice{splice_tag, static_cast<std::uint32_t>(stored_.size())};
    first[count] = {stop_tag, 0};
    stored_.append(first, count + 1);
    return splice;
}

[[gnu::always_inline]] inline Next Matcher::replay(const Outcome& outcome, bool with_marks) {
    if (outcome.end == Outcome::failed)
        return Next::fail;
    leap_to(outcome.end);
    if (outcome.changes != Stacks::empty)
        bindings_.unpack(outcome.changes);
    if (with_marks && outcome.marks.tag != stop_tag) {
        if (registers.tape >= bounds.tape_limit)
            make_room();
        *registers.tape++ = outcome.marks;
    }
    return Next::ret;
}

[[gnu::always_inline]] inline MemoKey Matcher::memo_key(std::uint32_t routine,
                                                        const std::uint8_t* position) const {
    MemoKey key{routine, static_cast<std::uint32_t>(position - bounds.begin), position == bounds.quiet};
    if (!growth_frames_.empty()) {
        const GrowthFrame& innermost = growth_frames_[growth_frames_.size() - 1];
        if (innermost.position == key.position && innermost.growth->group == code_->memo_groups[routine])
            key.context |= innermost.generation << 1;
    }
    return key;
}

// Grows by one for each byte read and each step, except those that the memo table now stands for. It may wrap
// round, since only differences count.
std::uint32_t Matcher::work_done() const {
    return static_cast<std::uint32_t>(static_cast<std::int64_t>(offset()) - registers.steps - steps_.reserve -
                                      work_saved_);
}

[[gnu::always_inline]] inline void Matcher::remember(std::uint32_t routine, const std::uint8_t* start,
                                                     Outcome outcome) {
    const MemoStart before = (--registers.cells)->memo;
    if (const std::size_t entry = entries().size(); entry < stale_entries_) [[unlikely]] {
        stale_entries_ = entry;
        return;
    }
    MemoKey key = memo_key(routine, start);
    if (before.state != 0)
        key.context = before.state;
    memo_.remember_latest(key, outcome);
    const std::uint32_t work = work_done() - before.work;
    if (work < work_worth_keeping)
        return;
    work_saved_ += work;
    const std::uint8_t* oldest_live =
        registers.backtracks - backtracks_.data() > 1 ? backtracks_[1].position : start;
    memo_.insert(key, outcome, static_cast<std::uint32_t>(oldest_live - bounds.begin));
}

Next Matcher::memo(std::uint32_t routine) {
    MemoKey key = memo_key(routine, registers.position);
    std::uint32_t state = 0;
    if (has_state() && !code_->memo_uses[routine].reads.empty()) {
        const std::vector<std::uint32_t>& reads = code_->memo_uses[routine].reads;
        spend(std::ssize(reads));
        key.context = state = bindings_.key_of(reads, key.context);
    }
    if (const Outcome* known = memo_.find(key))
        return replay(*known, true);
    push({.memo = {work_done(), state}});
    return Next::proceed;
}

Next Matcher::memo_success(std::uint32_t routine) {
    const Backtrack& start = *--registers.backtracks;
    const Outcome outcome{static_cast<std::uint32_t>(offset()), store_marks_from(start.tape),
                          has_state() ? bindings_.pack(code_->memo_uses[routine].writes) : Stacks::empty};
    remember(routine, start.position, outcome);
    // It takes the place of at least one mark, so there is room.
    if (outcome.marks.tag != stop_tag)
        *registers.tape++ = outcome.marks;
    return Next::ret;
}

Next Matcher::memo_failure(std::uint32_t routine) {
    remember(routine, registers.position, {});
    return Next::fail;
}

Next Matcher::late_mark(std::uint32_t tag) {
    if (registers.tape >= bounds.tape_limit)
        make_room();
    const Backtrack& start = registers.backtracks[-1];
    if (registers.tape - start.tape > most_marks_moved) {
        const Mark splice = store_marks_from(start.tape);
        *registers.tape++ = splice;
    }
    std::copy_backward(start.tape, registers.tape, registers.tape + 1);
    *start.tape = {tag, static_cast<std::uint32_t>(start.position - bounds.begin)};
    ++registers.tape;
    return Next::proceed;
}

Next Matcher::seed(std::uint32_t growth) {
    const Growth& wanted = code_->growths[growth];
    const auto here = static_cast<std::uint32_t>(offset());
    for (std::size_t i = growth_frames_.size(); i-- > 0;) {
        GrowthFrame& frame = growth_frames_[i];
        if (frame.position != here || frame.growth->group != wanted.group)
            break;
        spend(1);
        if (frame.growth->rule == wanted.rule) {
            frame.seed_was_read = true;
            return replay(frame.seed, wanted.records);
        }
    }
    growth_frames_.push_back({&wanted, here, trail_height, {}, ++generations_, false});
    return Next::proceed;
}

GrowthFrame& Matcher::growth_frame_at(const std::uint8_t* position) {
    if (growth_frames_.empty() || bounds.begin + growth_frames_.back().position != position)
        throw InvalidProgram{"a seed grows away from its start"};
    return growth_frames_.back();
}

Next Matcher::grow(std::uint32_t) {
    const Backtrack start = *--registers.backtracks;
    GrowthFrame& frame = growth_frame_at(start.position);
    if (!frame.seed_was_read) {
        growth_frames_.pop_back();
        return Next::ret;
    }
    const auto end = static_cast<std::uint32_t>(offset());
    const bool longer = frame.seed.end == Outcome::failed || end > frame.seed.end;
    if (longer) {
        frame.seed = {end, store_marks_from(start.tape), bindings_.pack(frame.growth->writes)};
        frame.generation = ++generations_;
    }
    spend(1 + (registers.position - start.position));
    registers.position = start.position;
    registers.tape = start.tape;
    bindings_.undo_to(frame.trail_height);
    return longer ? Next::branch : Next::proceed;
}

Next Matcher::grown(std::uint32_t) {
    const GrowthFrame& frame = growth_frame_at(registers.position);
    const Outcome seed = frame.seed;
    bindings_.undo_to(frame.trail_height);
    growth_frames_.pop_back();
    return replay(seed, true);
}

} // namespace pegvm::vm
