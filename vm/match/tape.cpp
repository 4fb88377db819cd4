#include "vm/match/tape.hpp"

#include "vm/tape/walker.hpp"

namespace pegvm::vm {
namespace {

// More marks are stored rather than moved, so that nested late marks do not move them again and again.
constexpr std::ptrdiff_t most_marks_moved = 128;

} // namespace

// Marks below the oldest backtrack entry are final. If they are most of the tape, the reader takes them now.
void Tape::drain_or_grow() {
    // The first entry is the one that rejects the input, after which no mark matters.
    const std::span<const Backtrack> entries = machine_.entries().subspan(1);
    const Mark* const undecided = entries.empty() ? machine_.registers.tape : entries.front().tape;
    const auto final_count = static_cast<std::size_t>(undecided - marks_.data());
    if (reader_ == nullptr || final_count < marks_.capacity() / 2 || final_count < entries.size()) {
        grow_and_rebase(marks_, machine_.registers.tape, machine_.entries(), &Backtrack::tape);
        return set_height(height());
    }
    machine_.steps.poll();
    hand_over(1, *reader_);
}

void Tape::hand_over(std::size_t entry, TapeReader& reader) {
    Registers& registers = machine_.registers;
    Mark* const undecided =
        entry < machine_.entries().size() ? machine_.entries()[entry].tape : registers.tape;
    const std::ptrdiff_t final_count = undecided - marks_.data();
    if (final_count == 0)
        return;
    *registers.tape = {stop_tag, 0};
    const Mark displaced = std::exchange(*undecided, {stop_tag, 0});
    reader.read(marks_.data(), stored_.data());
    *undecided = displaced;
    registers.tape = std::copy(undecided, registers.tape, marks_.data());
    for (Backtrack* later = registers.backtracks; later[-1].tape != marks_.data(); --later)
        later[-1].tape = std::max(later[-1].tape, undecided) - final_count;
    machine_.stale_entries = std::max(machine_.stale_entries, entry);
}

void Tape::finish() {
    if (reader_ == nullptr)
        return;
    *machine_.registers.tape = {stop_tag, 0};
    reader_->read(marks_.data(), stored_.data());
}

Next Tape::late_mark(std::uint32_t tag) {
    make_room();
    Registers& registers = machine_.registers;
    const Backtrack& start = registers.backtracks[-1];
    if (registers.tape - start.tape > most_marks_moved) {
        const Mark splice = store_from(start.tape);
        *registers.tape++ = splice;
    }
    std::copy_backward(start.tape, registers.tape, registers.tape + 1);
    *start.tape = {tag, machine_.offset_of(start.position)};
    ++registers.tape;
    return Next::proceed;
}

void Tape::flatten(std::span<Mark* const> others) {
    TapeWalker walker(memory_, &machine_.steps);
    const auto append = [&](Mark mark, Buffer<Mark>& flat) {
        const Mark run[] = {mark, {stop_tag, 0}};
        walker.walk(run, stored_.data(), [&](Mark each, const Mark*&) { flat.push_back(each); });
    };
    Buffer<Mark> marks(memory_), stored(memory_);
    std::vector<std::size_t> heights;
    const Mark* next = marks_.data();
    const auto append_up_to = [&](const Mark* top) {
        for (; next != top; ++next)
            append(*next, marks);
    };
    for (const Backtrack& entry : machine_.entries()) {
        append_up_to(entry.tape);
        heights.push_back(marks.size());
    }
    append_up_to(machine_.registers.tape);
    for (Mark* other : others) {
        append(std::exchange(*other, {splice_tag, static_cast<std::uint32_t>(stored.size())}), stored);
        stored.push_back({stop_tag, 0});
    }
    marks.reserve(marks.size() + slack + 1);
    marks_.swap(marks);
    stored_.swap(stored);
    for (std::size_t index = 0; index < heights.size(); ++index)
        machine_.entries()[index].tape = marks_.data() + heights[index];
    set_height(marks_.size());
}

Tape::Saved Tape::save() const {
    return {{marks_.data(), marks_.data() + height()}, {stored_.begin(), stored_.end()}};
}

// The buffer held these marks once, and has not shrunk since.
void Tape::restore(const Saved& saved) {
    machine_.registers.tape = std::ranges::copy(saved.marks, marks_.data()).out;
    stored_.append(saved.stored.data(), saved.stored.size());
}

} // namespace pegvm::vm
