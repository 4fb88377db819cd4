#pragma once

#include "vm/match/code.hpp"
#include "vm/match/machine_state.hpp"
#include "vm/support/buffer.hpp"
#include "vm/text/utf8.hpp"

#include <span>

#include <cassert>

namespace pegvm::vm {

// Tells what an offset of a match becomes when the match is saved.
using OffsetMap = std::function<std::uint32_t(std::uint32_t)>;

// The input of a match, its call stack and its backtrack stack. The other parts of a matcher build on this.
class Machine : public MachineState {
public:
    explicit Machine(MemoryBudget& memory) : cells_(memory), backtracks_(memory), saved_heights_(memory) {}

    const MatchCode& code() const { return *code_; }
    bool has_state() const { return !code_->variables.empty(); }
    bool is_suspended() const { return suspension.address != nullptr; }

    // An offset counts from the first byte that a stream has not let go.
    std::uint32_t offset_of(const std::uint8_t* position) const {
        return static_cast<std::uint32_t>(position - bounds.begin);
    }
    std::uint32_t offset() const { return offset_of(registers.position); }
    std::uint32_t length() const { return offset_of(bounds.end); }
    // The bytes that a stream has let go.
    std::size_t dropped() const { return static_cast<std::size_t>(from_origin(bounds.begin)); }
    // A position that is counted from the origin stays valid when a stream lets go.
    std::int64_t from_origin(const std::uint8_t* position) const {
        return static_cast<std::int64_t>(reinterpret_cast<std::uintptr_t>(position) - bounds.origin);
    }
    // The reverse, which gives null for a position that was let go.
    const std::uint8_t* position_at(std::int64_t number) const {
        const std::int64_t offset = number - from_origin(bounds.begin);
        return offset < 0 ? nullptr : bounds.begin + offset;
    }
    // Moves on without counting the bytes in between as read. Backtracking over them will charge for them.
    void leap_to(std::uint32_t target) {
        steps.left += std::int64_t{target} - offset();
        registers.position = bounds.begin + target;
    }

    void push(Cell cell) {
        if (registers.cells >= bounds.cell_limit)
            make_stack_room();
        *registers.cells++ = cell;
    }
    Cell pop() { return *--registers.cells; }
    std::span<const Cell> cells() const { return {cells_.data(), registers.cells}; }
    // The first entry rejects the input.
    std::span<Backtrack> entries() { return {backtracks_.data(), registers.backtracks}; }
    std::span<const Backtrack> entries() const { return {backtracks_.data(), registers.backtracks}; }
    std::uint32_t saved_height(std::size_t entry) const { return saved_heights_[entry]; }
    // The cells and entries, with which the work of saving a match and of letting go grows.
    std::size_t stack_size() const { return cells().size() + entries().size(); }

    // A stream *cuts* the oldest entries once they can only reject the input, and makes them do that at once.
    void cut(std::size_t entry) { backtracks_[entry].address = backtracks_[0].address; }
    std::size_t first_uncut() const;

    // A stream has changed the tape or the offsets since the entries before this one were pushed, so the
    // outcomes of the routines under them must not be remembered.
    std::size_t stale_entries = 0;

protected:
    struct SavedStacks {
        struct Entry {
            const void* address;
            std::uint32_t position;
            std::uint32_t cells;
            std::uint32_t marks;
            std::uint32_t trail_height;
        };

        std::vector<Cell> cells;
        std::vector<Entry> entries;
        std::size_t stale_entries;
    };

    // The tape must have begun.
    [[gnu::always_inline]] void begin(const MatchCode& code, std::string_view input, std::size_t start,
                                      std::uint64_t max_depth) {
        assert(start <= input.size() && input.size() <= UINT32_MAX);
        if (code_ != &code || max_depth_ != max_depth) [[unlikely]] {
            cells_.reserve(1);
            backtracks_.reserve(1);
            set_limits(code, max_depth);
        }
        stale_entries = 0;
        set_input(input);
        bounds.origin = reinterpret_cast<std::uintptr_t>(bounds.begin);
        bounds.saw_end = bounds.suspends = false;
        registers.position = bounds.begin + start;
        registers.cells = cells_.data();
        registers.backtracks = backtracks_.data();
        suspension = {nullptr, registers.position};
        gap = {};
    }
    void set_input(std::string_view input) {
        // A null position would look like "no match" and "not quiet".
        bounds.begin = bytes_of(input.empty() ? "" : input);
        bounds.end = bounds.begin + input.size();
    }
    // Throws LimitExceeded, and may move the stacks.
    void make_stack_room();

    // Calls `visit` with a reference to each pointer into the input.
    template <class Visit>
    void visit_pointers(const Visit& visit) {
        for (const std::uint8_t** position : {&registers.position, &suspension.leaf_start, &gap.start})
            visit(*position);
        for (Backtrack& entry : entries())
            visit(entry.position);
    }
    SavedStacks save_stacks(const OffsetMap& moved) const;
    void restore_stacks(const SavedStacks& saved);
    // Takes the stacks that the other would have after failing back to the entry, with all entries before it
    // cut. Those before `intact` are here already.
    void copy_stacks(const Machine& other, std::size_t entry, std::size_t intact);

private:
    // The limits hold until the stacks grow, or one of these changes.
    void set_limits(const MatchCode& code, std::uint64_t max_depth);

    const MatchCode* code_ = nullptr;
    std::uint64_t max_depth_ = 0;
    Buffer<Cell> cells_;
    Buffer<Backtrack> backtracks_;
    Buffer<std::uint32_t> saved_heights_;
};

// Grows the buffer, and moves `top` and the `member` of each backtrack entry along with it.
template <class T>
void grow_and_rebase(Buffer<T>& buffer, T*& top, std::span<Backtrack> entries, T* Backtrack::*member) {
    const auto old_base = reinterpret_cast<std::uintptr_t>(buffer.data());
    buffer.reserve(buffer.capacity() + buffer.capacity() / 8);
    const auto rebase = [&](T*& pointer) {
        pointer = buffer.data() + (reinterpret_cast<std::uintptr_t>(pointer) - old_base) / sizeof(T);
    };
    rebase(top);
    for (Backtrack& entry : entries)
        rebase(entry.*member);
}

} // namespace pegvm::vm
