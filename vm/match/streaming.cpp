// What lets a suspended match go on over an input of any length.
#include "vm/match/matcher.hpp"
#include "vm/tape/walker.hpp"

namespace pegvm::vm {

std::size_t Matcher::count_given_up() const {
    const auto rejects = [&](const Backtrack& entry) { return entry.address == backtracks_[0].address; };
    return static_cast<std::size_t>(std::ranges::partition_point(entries(), rejects) - entries().begin());
}

void Matcher::give_up(std::size_t entry) {
    backtracks_[entry].address = backtracks_[0].address;
}

void Matcher::anticipate_stop() {
    const Instruction* next = &code_->instructions[std::exchange(suspension.instruction, 0)];
    if (next->op != Op::span || registers.position <= bounds.farthest || registers.position == bounds.quiet)
        return;
    do
        ++next;
    while (next->op == Op::choice || next->op == Op::save_state);
    if (next->op != Op::reach && next->op != Op::reach_in_state)
        return;
    bounds.farthest = registers.position;
    stops_in_state_.clear();
}

void Matcher::fail_into(const Matcher& other, std::size_t entry, std::size_t intact) {
    if (intact == 0) {
        cells_.reserve(other.cells_.capacity());
        backtracks_.reserve(other.backtracks_.capacity());
        set_limits();
    }
    const auto height_of = [&](std::size_t index) {
        return other.backtracks_[index].cells - other.cells_.data();
    };
    const std::ptrdiff_t cells_intact = intact > 0 ? height_of(intact - 1) : 0;
    std::copy_n(other.cells_.data() + cells_intact, height_of(entry) - cells_intact,
                cells_.data() + cells_intact);
    for (std::size_t index = intact; index < entry; ++index)
        backtracks_[index] = {other.backtracks_[0].address, other.backtracks_[index].position,
                              cells_.data() + height_of(index), tape_.data()};
    if (has_state()) {
        std::copy_n(other.saved_heights_.data() + intact, entry + 1 - intact, saved_heights_.data() + intact);
        bindings_.restore(other.bindings_.save());
        stops_in_state_.clear();
    }
    const Backtrack& chosen = other.backtracks_[entry];
    registers = {chosen.position, cells_.data() + height_of(entry), backtracks_.data() + entry, tape_.data(),
                 registers.steps};
    suspension.address = chosen.address;
    bounds.origin = other.bounds.origin;
    bounds.farthest = chosen.position;
    bounds.quiet = nullptr;
    gap = {};
    stale_entries_ = entry + 1;
}

std::size_t Matcher::earliest_needed() const {
    const std::size_t live = count_given_up();
    const std::uint8_t* const oldest = live < entries().size() ? backtracks_[live].position : bounds.end;
    auto earliest =
        static_cast<std::size_t>(std::min({registers.position, bounds.farthest, oldest}) - bounds.begin);
    for (const GrowthFrame& frame : growth_frames_)
        earliest = std::min<std::size_t>(earliest, frame.position);
    if (open_for_ == bounds.farthest)
        earliest = std::min<std::size_t>(earliest, open_.offset);
    for (const Bindings::Change& change : bindings_.trail())
        if (change.variable == Bindings::text_start)
            earliest = std::min<std::size_t>(earliest, change.before);
    return earliest;
}

// Afterwards only seeds have stored marks, and no stored run has a splice.
void Matcher::flatten_marks() {
    TapeWalker walker(memory_, &steps_);
    const auto append = [&](Mark mark, Buffer<Mark>& flat) {
        const Mark run[] = {mark, {stop_tag, 0}};
        walker.walk(run, stored_.data(), [&](Mark each, const Mark*&) { flat.push_back(each); });
    };
    Buffer<Mark> tape(memory_), stored(memory_);
    std::vector<std::size_t> heights;
    const Mark* next = tape_.data();
    const auto append_up_to = [&](const Mark* top) {
        for (; next != top; ++next)
            append(*next, tape);
    };
    for (const Backtrack& entry : entries()) {
        append_up_to(entry.tape);
        heights.push_back(tape.size());
    }
    append_up_to(registers.tape);
    for (GrowthFrame& frame : growth_frames_) {
        const Mark splice{splice_tag, static_cast<std::uint32_t>(stored.size())};
        append(std::exchange(frame.seed.marks, splice), stored);
        stored.push_back({stop_tag, 0});
    }
    tape.reserve(tape.size() + tape_slack + 1);
    tape_.swap(tape);
    stored_.swap(stored);
    for (std::size_t index = 0; index < heights.size(); ++index)
        backtracks_[index].tape = tape_.data() + heights[index];
    registers.tape = tape_.end();
    set_limits();
}

void Matcher::let_go(std::size_t count) {
    steps_.left = registers.steps;
    flatten_marks();
    registers.steps = steps_.left;
    const auto shift = static_cast<std::uint32_t>(count);
    for (Buffer<Mark>* marks : {&tape_, &stored_})
        for (Mark& mark : *marks)
            mark.position -= mark.tag > selection_state_tag ? shift : 0;

    bounds.begin += count;
    suspension.leaf_start = bounds.begin;
    for (Backtrack& entry : std::span(backtracks_.data(), registers.backtracks))
        entry.position = std::max(entry.position, bounds.begin);
    const auto forget = [&](const std::uint8_t*& position) {
        position = position != nullptr && position >= bounds.begin ? position : nullptr;
    };
    for (const std::uint8_t** position : {&gap.start, &bounds.quiet, &open_for_})
        forget(*position);
    std::ranges::for_each(reached_, forget);
    open_.offset -= shift;
    wanted_length_ -= count;
    for (GrowthFrame& frame : growth_frames_) {
        frame.position -= shift;
        frame.seed.end -= frame.seed.end != Outcome::failed ? shift : 0;
    }
    tokens_.clear();
    memo_.reset(code_->memo_groups.size());
    stale_entries_ = entries().size();
    if (!has_state())
        return;

    for (Bindings::Change& change : bindings_.trail())
        change.before -= change.variable == Bindings::text_start ? shift : 0;
    // A cell does not say what it holds, so each is taken for a scope's height.
    std::vector<std::uint32_t> heights(saved_heights_.data(), saved_heights_.data() + entries().size());
    for (const Cell& cell : std::span(cells_.data(), registers.cells))
        heights.push_back(static_cast<std::uint32_t>(cell.number));
    for (const GrowthFrame& frame : growth_frames_)
        heights.push_back(frame.trail_height);
    bindings_.forget_all_but(std::move(heights));
}

void Matcher::collect_stacks(Stacks::Id& other_pack) {
    Stacks kept(memory_);
    kept.clear();
    StackCopier copier(bindings_.stacks, kept);
    bindings_.move_with(copier);
    other_pack = copier.copy_pack(other_pack);
    for (Buffer<Mark>* marks : {&tape_, &stored_})
        for (Mark& mark : *marks)
            if (mark.tag == selection_state_tag)
                mark.position = copier.copy_pack(mark.position);
    for (GrowthFrame& frame : growth_frames_)
        frame.seed.changes = copier.copy_pack(frame.seed.changes);
    for (std::size_t at = 0; at < stops_in_state_.size(); ++at)
        if (at % (1 + code_->variables.size()) != 0)
            stops_in_state_[at] = copier.copy(stops_in_state_[at]);
    bindings_.stacks.swap(kept);
}

std::size_t Matcher::state_size() const {
    return static_cast<std::size_t>(registers.cells - cells_.data()) + entries().size();
}

Matcher::Checkpoint Matcher::checkpoint() const {
    Checkpoint saved{save(std::identity()),
                     suspension.address,
                     dropped(),
                     farthest(),
                     {},
                     {tape_.data(), static_cast<const Mark*>(registers.tape)},
                     {stored_.begin(), stored_.end()}};
    for (const Backtrack& entry : entries())
        saved.tape_heights.push_back(static_cast<std::uint32_t>(entry.tape - tape_.data()));
    return saved;
}

void Matcher::return_to(const Checkpoint& checkpoint) {
    restore(checkpoint.snapshot);
    suspension.address = checkpoint.address;
    bounds.origin -= checkpoint.dropped;
    bounds.farthest = bounds.begin + checkpoint.farthest;
    registers.tape = std::ranges::copy(checkpoint.tape, tape_.data()).out;
    for (std::size_t index = 0; index < checkpoint.tape_heights.size(); ++index)
        backtracks_[index].tape = tape_.data() + checkpoint.tape_heights[index];
    stored_.append(checkpoint.stored.data(), checkpoint.stored.size());
    stale_entries_ = entries().size();
}

} // namespace pegvm::vm
