#pragma once

#include "vm/match/machine.hpp"

namespace pegvm::vm {

// The marks that a match has written, and that its reader has not been given yet. Runs of marks that must
// outlive backtracking are stored beside the tape, and one splice stands for each.
class Tape {
public:
    Tape(Machine& machine, MemoryBudget& memory)
        : machine_(machine), memory_(memory), marks_(memory), stored_(memory) {}

    // Without a reader, the marks stay until `hand_over` takes them.
    void begin(TapeReader* reader, bool keeps_stored) {
        reader_ = reader;
        marks_.reserve(reader != nullptr ? initial_size : slack + 1);
        if (!keeps_stored)
            stored_.clear();
        set_height(0);
    }
    void set_height(std::size_t height) {
        machine_.registers.tape = marks_.data() + height;
        machine_.bounds.tape_limit = marks_.data() + marks_.capacity() - slack;
    }

    // Makes sure that a mark or a leaf fits.
    void make_room() {
        if (machine_.registers.tape >= machine_.bounds.tape_limit)
            drain_or_grow();
    }
    void push(Mark mark) {
        make_room();
        *machine_.registers.tape++ = mark;
    }
    // Takes the marks from `first` on off the tape, and gives one that stands for them.
    [[gnu::always_inline]] Mark store_from(Mark* first) {
        const auto count = static_cast<std::size_t>(std::exchange(machine_.registers.tape, first) - first);
        if (count <= 1)
            return count == 0 ? Mark{stop_tag, 0} : *first;
        const Mark splice{splice_tag, static_cast<std::uint32_t>(stored_.size())};
        first[count] = {stop_tag, 0};
        stored_.append(first, count + 1);
        return splice;
    }
    Next late_mark(std::uint32_t tag);

    // Gives the reader the marks that are older than the entry. Past the last entry, that is all of them.
    void hand_over(std::size_t entry, TapeReader& reader);
    // Gives the reader the rest, after a match.
    void finish();

    // Replaces each splice on the tape with its marks, and frees the stored runs. Only the marks in `others`
    // still need theirs, and become splices of runs that have none.
    void flatten(std::span<Mark* const> others);
    // Calls `visit` with a reference to each mark. It follows `flatten`.
    template <class Visit>
    void visit_marks(const Visit& visit) {
        std::for_each(marks_.data(), machine_.registers.tape, visit);
        std::ranges::for_each(stored_, visit);
    }

    struct Saved {
        std::vector<Mark> marks;
        std::vector<Mark> stored;
    };
    Saved save() const;
    void restore(const Saved& saved);

private:
    // It is small enough that the reader finds the marks in the first-level cache.
    static constexpr std::size_t initial_size = 1024;
    // There is room past the limit for a leaf's second mark and a stop mark.
    static constexpr std::size_t slack = 3;

    std::size_t height() const { return static_cast<std::size_t>(machine_.registers.tape - marks_.data()); }
    void drain_or_grow();

    Machine& machine_;
    MemoryBudget& memory_;
    TapeReader* reader_ = nullptr;
    Buffer<Mark> marks_;
    Buffer<Mark> stored_;
};

} // namespace pegvm::vm
