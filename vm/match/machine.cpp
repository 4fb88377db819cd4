#include "vm/match/machine.hpp"

#include "vm/text/utf8.hpp"

#include <cassert>

namespace pegvm::vm {

void Machine::set_limits(const MatchCode& code, std::uint64_t max_depth) {
    if (!code.variables.empty())
        saved_heights_.reserve(backtracks_.capacity() + 1);
    code_ = &code;
    max_depth_ = max_depth;
    bounds.cell_limit = cells_.data() + std::min<std::uint64_t>(cells_.capacity(), max_depth_);
    bounds.backtrack_limit = backtracks_.data() + backtracks_.capacity();
    bounds.first_backtrack = backtracks_.data();
    bounds.saved_heights = saved_heights_.data();
}

void Machine::make_stack_room() {
    if (registers.cells >= bounds.cell_limit) {
        if (cells().size() >= max_depth_)
            throw LimitExceeded{Limit::depth};
        grow_and_rebase(cells_, registers.cells, entries(), &Backtrack::cells);
    }
    if (registers.backtracks >= bounds.backtrack_limit) {
        const std::size_t count = entries().size();
        backtracks_.reserve(count + 1);
        registers.backtracks = backtracks_.data() + count;
    }
    set_limits(*code_, max_depth_);
}

std::size_t Machine::first_uncut() const {
    const auto rejects = [&](const Backtrack& entry) { return entry.address == backtracks_[0].address; };
    return static_cast<std::size_t>(std::ranges::partition_point(entries(), rejects) - entries().begin());
}

// The first entry is always at the bottom of the tape.
Machine::SavedStacks Machine::save_stacks(const OffsetMap& moved) const {
    SavedStacks saved{{cells().begin(), cells().end()}, {}, stale_entries};
    saved.entries.reserve(entries().size());
    for (const Backtrack& entry : entries())
        saved.entries.push_back({entry.address, moved(offset_of(entry.position)),
                                 static_cast<std::uint32_t>(entry.cells - cells_.data()),
                                 static_cast<std::uint32_t>(entry.tape - backtracks_[0].tape),
                                 has_state() ? saved_heights_[saved.entries.size()] : 0});
    return saved;
}

void Machine::restore_stacks(const SavedStacks& saved) {
    // The buffers held this state once, and never shrink.
    assert(saved.cells.size() <= cells_.capacity() && saved.entries.size() <= backtracks_.capacity());
    registers.cells = std::ranges::copy(saved.cells, cells_.data()).out;
    for (const SavedStacks::Entry& entry : saved.entries) {
        if (has_state())
            saved_heights_[entries().size()] = entry.trail_height;
        *registers.backtracks++ = {entry.address, bounds.begin + entry.position, cells_.data() + entry.cells,
                                   registers.tape + entry.marks};
    }
    stale_entries = saved.stale_entries;
}

void Machine::copy_stacks(const Machine& other, std::size_t entry, std::size_t intact) {
    assert(code_ == other.code_ && bounds.begin == other.bounds.begin && intact <= entry);
    if (intact == 0) {
        cells_.reserve(other.cells_.capacity());
        backtracks_.reserve(other.backtracks_.capacity());
        set_limits(*code_, max_depth_);
    }
    const auto height_of = [&](std::size_t index) {
        return other.backtracks_[index].cells - other.cells_.data();
    };
    const std::ptrdiff_t cells_intact = intact > 0 ? height_of(intact - 1) : 0;
    std::copy_n(other.cells_.data() + cells_intact, height_of(entry) - cells_intact,
                cells_.data() + cells_intact);
    for (std::size_t index = intact; index < entry; ++index)
        backtracks_[index] = {other.backtracks_[0].address, other.backtracks_[index].position,
                              cells_.data() + height_of(index), registers.tape};
    if (has_state())
        std::copy_n(other.saved_heights_.data() + intact, entry + 1 - intact, saved_heights_.data() + intact);
    const Backtrack& chosen = other.backtracks_[entry];
    registers = {chosen.position, cells_.data() + height_of(entry), backtracks_.data() + entry,
                 registers.tape};
    suspension.address = chosen.address;
    bounds.origin = other.bounds.origin;
    gap = {};
    stale_entries = entry + 1;
}

} // namespace pegvm::vm
