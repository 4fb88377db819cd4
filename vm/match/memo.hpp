#pragma once

#include "vm/support/buffer.hpp"
#include "vm/tape/mark.hpp"

#include <utility>

namespace pegvm::vm {

// How a routine ended at some position.
struct Outcome {
    static constexpr std::uint32_t failed = UINT32_MAX;

    std::uint32_t end = failed;
    // Its marks as one: a splice, the only mark itself, or a stop mark for none.
    Mark marks{stop_tag, 0};
    // The variables that it changed, packed.
    std::uint32_t changes = 0;
};

struct MemoKey {
    std::uint32_t routine;
    std::uint32_t position;
    // Whatever else the outcome depends on.
    std::uint64_t context;

    friend bool operator==(const MemoKey&, const MemoKey&) = default;
};

// Outcomes of memoised routines. Each routine keeps its latest one, which serves the usual case of
// alternatives that begin alike. Only an outcome that was costly enters the table, so the table's size
// follows the work saved, not the number of rules.
class Memo {
public:
    explicit Memo(MemoryBudget& budget);

    void reset(std::size_t routines);
    // Code with a regex has one routine for its scans, which most matches leave as `reset` did.
    bool has_one_unused_routine() const {
        return routines_.size() == 1 && fresh_from_[0] == 0 && table_.empty();
    }

    // For each routine, the position from which a call needs no lookup and no storing: it is the first there,
    // and the routine has not been re-entered of late. At worst that makes a routine run twice at a position.
    std::uint32_t* fresh_from() { return fresh_from_.data(); }

    bool has_been_past(std::size_t position) const;
    const Outcome* find(MemoKey key);
    // Looks only in the table.
    const Outcome* find_inserted(MemoKey key) {
        const Entry* entry = key.position < routines_[key.routine].stored_below ? &probe(key) : nullptr;
        return entry != nullptr && entry->key.position != unused ? &entry->outcome : nullptr;
    }
    // Member by member: copying the whole would load at once what was just stored in parts, which stalls.
    void remember_latest(MemoKey key, const Outcome& outcome) {
        Entry& latest = routines_[key.routine].latest;
        latest.key.routine = key.routine;
        latest.key.position = key.position;
        latest.key.context = key.context;
        latest.outcome.end = outcome.end;
        latest.outcome.marks.tag = outcome.marks.tag;
        latest.outcome.marks.position = outcome.marks.position;
        latest.outcome.changes = outcome.changes;
    }
    // May forget the outcomes before `oldest_live`, where the matcher can no longer return.
    void insert(MemoKey key, Outcome outcome, std::uint32_t oldest_live);

private:
    struct Entry {
        MemoKey key{0, unused, 0};
        Outcome outcome;
    };
    struct Routine {
        Entry latest;
        // The table has nothing for this routine from here on.
        std::uint32_t stored_below = 0;
        // While `fresh_from_` is `unused`, what it would be, and how many first calls are still to be stored.
        std::uint32_t fresh_from = 0;
        std::uint32_t patience = 0;
    };
    static constexpr std::uint32_t unused = UINT32_MAX;
    static constexpr std::uint32_t first_calls_to_store = 24;

    Entry& probe(MemoKey key);
    void rebuild(std::uint32_t oldest_live);

    Buffer<std::uint32_t> fresh_from_;
    Buffer<Routine> routines_;
    Buffer<Entry> table_;
    Buffer<Entry> survivors_;
    std::size_t count_ = 0;
    // Where a routine last had to run again.
    std::uint32_t repeated_at_ = unused;
};

[[gnu::always_inline]] inline const Outcome* Memo::find(MemoKey key) {
    Routine& routine = routines_[key.routine];
    std::uint32_t& fresh_from = fresh_from_[key.routine];
    if (fresh_from == unused && key.position >= routine.fresh_from) {
        routine.fresh_from = key.position + 1;
        if (--routine.patience == 0)
            fresh_from = routine.fresh_from;
        return nullptr;
    }
    const Outcome* const known = routine.latest.key == key ? &routine.latest.outcome : find_inserted(key);
    // Any other call behind the farthest may well be the first at its position. Of the routines that run
    // again at one position, storing the outermost will spare the rest.
    if (known != nullptr ||
        (key.position + 1 == fresh_from && std::exchange(repeated_at_, key.position) != key.position)) {
        if (fresh_from != unused)
            routine.fresh_from = std::exchange(fresh_from, unused);
        routine.patience = first_calls_to_store;
    }
    return known;
}

} // namespace pegvm::vm
