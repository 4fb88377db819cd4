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

    // For each routine, the position from which a call needs no lookup and no storing: it is the first there,
    // and the routine has not been re-entered of late. At worst that makes a routine run twice at a position.
    std::uint32_t* fresh_from() { return fresh_from_.data(); }

    const Outcome* find(const MemoKey& key);
    void remember_latest(const MemoKey& key, const Outcome& outcome) {
        routines_[key.routine].latest = {key, outcome};
    }
    // May forget the outcomes before `oldest_live`, where the matcher can no longer return.
    void insert(const MemoKey& key, const Outcome& outcome, std::uint32_t oldest_live);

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
    static constexpr std::uint32_t first_calls_to_store = 8;

    Entry& probe(const MemoKey& key);
    void rebuild(std::uint32_t oldest_live);

    Buffer<std::uint32_t> fresh_from_;
    Buffer<Routine> routines_;
    Buffer<Entry> table_;
    Buffer<Entry> survivors_;
    std::size_t count_ = 0;
};

inline const Outcome* Memo::find(const MemoKey& key) {
    Routine& routine = routines_[key.routine];
    std::uint32_t& fresh_from = fresh_from_[key.routine];
    if (fresh_from != unused) {
        routine.fresh_from = std::exchange(fresh_from, unused);
    } else if (key.position >= routine.fresh_from) {
        routine.fresh_from = key.position + 1;
        if (--routine.patience == 0)
            fresh_from = routine.fresh_from;
        return nullptr;
    }
    routine.patience = first_calls_to_store;
    if (routine.latest.key == key)
        return &routine.latest.outcome;
    if (key.position >= routine.stored_below)
        return nullptr;
    const Entry& entry = probe(key);
    return entry.key.position == unused ? nullptr : &entry.outcome;
}

} // namespace pegvm::vm
