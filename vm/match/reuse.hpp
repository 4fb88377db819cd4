#pragma once

#include "vm/match/bindings.hpp"
#include "vm/match/memo.hpp"
#include "vm/match/tape.hpp"

namespace pegvm::vm {

// A left-recursive rule that is being matched.
struct GrowthFrame {
    const Growth* growth;
    std::uint32_t position;
    std::uint32_t trail_height;
    Outcome seed;
    // It changes with the seed, so that outcomes that depend on the seed can be memoised.
    std::uint64_t generation;
    bool seed_was_read;

    void move(const OffsetMap& moved) {
        position = moved(position);
        seed.end = seed.end != Outcome::failed ? moved(seed.end) : seed.end;
    }
};

// Whether a match shares what it memoises with others of the same code and input, which start later.
enum class Sharing : std::uint8_t { none, with_later, with_earlier_and_later };

// The instructions that reuse an outcome: memoisation, and the growing of left-recursive seeds.
class Reuse {
public:
    Reuse(Machine& machine, Bindings& bindings, Tape& tape, MemoryBudget& memory)
        : frames(memory), machine_(machine), bindings_(bindings), tape_(tape), memo_(memory) {}

    void begin(Sharing sharing) {
        frames.clear();
        oldest_return_ = sharing == Sharing::none ? 1 : 0;
        const std::size_t routines = count_routines();
        if (sharing != Sharing::with_earlier_and_later && routines != 0 &&
            (routines != 1 || !memo_.has_one_unused_routine()))
            forget_outcomes();
    }
    void forget_outcomes() {
        memo_.reset(count_routines());
        machine_.bounds.fresh_from = memo_.fresh_from();
    }
    // Whether a memoised routine has been called at the offset or after it.
    bool has_been_past(std::size_t offset) const {
        return count_routines() != 0 && memo_.has_been_past(offset);
    }

    MemoKey key_of_scan(std::uint32_t automaton, std::uint32_t offset, std::uint32_t state) const {
        return {static_cast<std::uint32_t>(machine_.code().memo_groups.size()), offset,
                std::uint64_t{automaton} << 32 | state};
    }
    const Outcome* find_scan(MemoKey key) { return memo_.find_inserted(key); }
    void remember_scan(MemoKey key, Outcome outcome) { insert(key, outcome, machine_.registers.position); }

    Next memo(std::uint32_t routine);
    Next memo_success(std::uint32_t routine);
    Next memo_failure(std::uint32_t routine);
    Next seed(std::uint32_t growth);
    Next grow(std::uint32_t);
    Next grown(std::uint32_t);

    // The outermost comes first.
    Buffer<GrowthFrame> frames;

private:
    // One more routine stands for all automata.
    std::size_t count_routines() const {
        const MatchCode& code = machine_.code();
        return code.memo_groups.size() + (code.lexer || !code.automata.empty() ? 1 : 0);
    }
    Next replay(const Outcome& outcome, bool with_marks);
    MemoKey key_at(std::uint32_t routine, const std::uint8_t* position) const;
    std::uint32_t work_done() const;
    void remember(std::uint32_t routine, const std::uint8_t* start, Outcome outcome);
    void insert(MemoKey key, Outcome outcome, const std::uint8_t* start);
    GrowthFrame& frame_at(const std::uint8_t* position);

    Machine& machine_;
    Bindings& bindings_;
    Tape& tape_;
    Memo memo_;
    // No outcome from before the position of this backtrack entry will be asked for again.
    std::size_t oldest_return_ = 1;
    // The work that entries of the memo table stand for, which their callers would not repeat.
    std::uint32_t work_saved_ = 0;
    std::uint64_t generations_ = 0;
};

} // namespace pegvm::vm
