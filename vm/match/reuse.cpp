#include "vm/match/reuse.hpp"

namespace pegvm::vm {
namespace {

// Less work than this is cheaper to repeat than to keep. Repeating it costs a constant factor at worst.
constexpr std::uint32_t work_worth_keeping = 96;

} // namespace

[[gnu::always_inline]] inline Next Reuse::replay(const Outcome& outcome, bool with_marks) {
    if (outcome.end == Outcome::failed)
        return Next::fail;
    machine_.leap_to(outcome.end);
    if (outcome.changes != Stacks::empty)
        bindings_.unpack(outcome.changes);
    if (with_marks && outcome.marks.tag != stop_tag)
        tape_.push(outcome.marks);
    return Next::ret;
}

[[gnu::always_inline]] inline MemoKey Reuse::key_at(std::uint32_t routine,
                                                    const std::uint8_t* position) const {
    MemoKey key{routine, machine_.offset_of(position), position == machine_.bounds.quiet};
    if (!frames.empty()) {
        const GrowthFrame& innermost = frames[frames.size() - 1];
        if (innermost.position == key.position &&
            innermost.growth->group == machine_.code().memo_groups[routine])
            key.context |= innermost.generation << 1;
    }
    return key;
}

// Grows by one for each byte read and each step, except those that the memo table now stands for. It may wrap
// round, since only differences count.
std::uint32_t Reuse::work_done() const {
    return machine_.offset() + static_cast<std::uint32_t>(machine_.steps.spent()) - work_saved_;
}

[[gnu::always_inline]] inline void Reuse::remember(std::uint32_t routine, const std::uint8_t* start,
                                                   Outcome outcome) {
    const MemoStart before = machine_.pop().memo;
    if (const std::size_t entry = machine_.entries().size(); entry < machine_.stale_entries) [[unlikely]] {
        machine_.stale_entries = entry;
        return;
    }
    MemoKey key = key_at(routine, start);
    if (before.state != 0)
        key.context = before.state;
    memo_.remember_latest(key, outcome);
    const std::uint32_t work = work_done() - before.work;
    if (work < work_worth_keeping)
        return;
    work_saved_ += work;
    insert(key, outcome, start);
}

void Reuse::insert(MemoKey key, Outcome outcome, const std::uint8_t* start) {
    const std::span<const Backtrack> entries = machine_.entries();
    memo_.insert(
        key, outcome,
        machine_.offset_of(oldest_return_ < entries.size() ? entries[oldest_return_].position : start));
}

Next Reuse::memo(std::uint32_t routine) {
    MemoKey key = key_at(routine, machine_.registers.position);
    std::uint32_t state = 0;
    if (machine_.has_state() && !machine_.code().memo_uses[routine].reads.empty()) {
        const std::vector<std::uint32_t>& reads = machine_.code().memo_uses[routine].reads;
        machine_.steps.spend(std::ssize(reads));
        key.context = state = bindings_.key_of(reads, key.context);
    }
    if (const Outcome* known = memo_.find(key))
        return replay(*known, true);
    machine_.push({.memo = {work_done(), state}});
    return Next::proceed;
}

Next Reuse::memo_success(std::uint32_t routine) {
    const Backtrack& start = *--machine_.registers.backtracks;
    const Outcome outcome{machine_.offset(), tape_.store_from(start.tape),
                          machine_.has_state() ? bindings_.pack(machine_.code().memo_uses[routine].writes)
                                               : Stacks::empty};
    remember(routine, start.position, outcome);
    // It takes the place of at least one mark, so there is room.
    if (outcome.marks.tag != stop_tag)
        *machine_.registers.tape++ = outcome.marks;
    return Next::ret;
}

Next Reuse::memo_failure(std::uint32_t routine) {
    remember(routine, machine_.registers.position, {});
    return Next::fail;
}

Next Reuse::seed(std::uint32_t growth) {
    const Growth& wanted = machine_.code().growths[growth];
    const std::uint32_t here = machine_.offset();
    for (std::size_t i = frames.size(); i-- > 0;) {
        GrowthFrame& frame = frames[i];
        if (frame.position != here || frame.growth->group != wanted.group)
            break;
        machine_.steps.spend(1);
        if (frame.growth->rule == wanted.rule) {
            frame.seed_was_read = true;
            return replay(frame.seed, wanted.records);
        }
    }
    frames.push_back({&wanted, here, machine_.trail_height, {}, ++generations_, false});
    return Next::proceed;
}

GrowthFrame& Reuse::frame_at(const std::uint8_t* position) {
    if (frames.empty() || machine_.bounds.begin + frames.back().position != position)
        throw InvalidProgram{"a seed grows away from its start"};
    return frames.back();
}

Next Reuse::grow(std::uint32_t) {
    const Backtrack start = *--machine_.registers.backtracks;
    GrowthFrame& frame = frame_at(start.position);
    if (!frame.seed_was_read) {
        frames.pop_back();
        return Next::ret;
    }
    const std::uint32_t end = machine_.offset();
    const bool longer = frame.seed.end == Outcome::failed || end > frame.seed.end;
    if (longer) {
        frame.seed = {end, tape_.store_from(start.tape), bindings_.pack(frame.growth->writes)};
        frame.generation = ++generations_;
    }
    machine_.steps.spend(1 + (machine_.registers.position - start.position));
    machine_.registers.position = start.position;
    machine_.registers.tape = start.tape;
    bindings_.undo_to(frame.trail_height);
    return longer ? Next::branch : Next::proceed;
}

Next Reuse::grown(std::uint32_t) {
    const GrowthFrame& frame = frame_at(machine_.registers.position);
    const Outcome seed = frame.seed;
    bindings_.undo_to(frame.trail_height);
    frames.pop_back();
    return replay(seed, true);
}

} // namespace pegvm::vm
