#include "vm/match/matcher.hpp"

#include <cassert>

namespace pegvm::vm {

void Matcher::extend(std::string_view input, bool is_whole) {
    const auto old_begin = reinterpret_cast<std::uintptr_t>(bounds.begin);
    set_input(input);
    if (const std::uintptr_t distance = reinterpret_cast<std::uintptr_t>(bounds.begin) - old_begin) {
        const auto move = [&](const std::uint8_t*& position) {
            if (position != nullptr)
                position = bounds.begin + (reinterpret_cast<std::uintptr_t>(position) - old_begin);
        };
        visit_pointers(move);
        log.visit_pointers(move);
        bounds.origin += distance;
    }
    terminals.set_suspending(!is_whole);
    terminals.wanted_length = input.size() + 1;
}

Matcher::Saved Matcher::save(const OffsetMap& moved) const {
    Saved saved{moved(offset()),
                moved(log.farthest()),
                bounds.quiet != nullptr ? std::optional(moved(offset_of(bounds.quiet))) : std::nullopt,
                dropped(),
                suspension.address,
                save_stacks(moved),
                tape.save(),
                {reuse.frames.begin(), reuse.frames.end()},
                bindings.save()};
    for (GrowthFrame& frame : saved.frames)
        frame.move(moved);
    Bindings::visit_offsets(saved.bindings.trail, [&](std::uint32_t& start) { start = moved(start); });
    return saved;
}

void Matcher::restore(const Saved& saved) {
    assert(entries().empty() && offset() == 0 && saved.position <= length());
    // Backing out of what came before reads nothing again.
    leap_to(saved.position);
    bounds.origin -= saved.dropped;
    bounds.farthest = bounds.begin + saved.farthest;
    bounds.quiet = saved.quiet ? bounds.begin + *saved.quiet : nullptr;
    suspension.address = saved.address;
    restore_stacks(saved.stacks);
    tape.restore(saved.tape);
    reuse.frames.append(saved.frames.data(), saved.frames.size());
    bindings.restore(saved.bindings);
}

void Matcher::fail_into(const Matcher& other, std::size_t entry, std::size_t intact) {
    tape.set_height(0);
    copy_stacks(other, entry, intact);
    log.restart_at(registers.position);
    if (has_state())
        bindings.restore(other.bindings.save());
}

std::size_t Matcher::earliest_needed() const {
    std::uint32_t earliest = std::min(offset(), log.earliest_needed());
    if (const std::size_t oldest = first_uncut(); oldest < entries().size())
        earliest = std::min(earliest, offset_of(entries()[oldest].position));
    if (!reuse.frames.empty())
        earliest = std::min(earliest, reuse.frames[0].position);
    Bindings::visit_offsets(bindings.trail(),
                            [&](std::uint32_t start) { earliest = std::min(earliest, start); });
    return earliest;
}

void Matcher::let_go(std::uint32_t count) {
    assert(is_suspended() && count <= earliest_needed());
    const OffsetMap moved = [count](std::uint32_t offset) { return offset - count; };
    std::vector<Mark*> seeds;
    // A cell does not say what it holds, so each is taken for the height of the trail at a scope's start.
    std::vector<std::uint32_t> heights;
    for (GrowthFrame& frame : reuse.frames) {
        frame.move(moved);
        seeds.push_back(&frame.seed.marks);
        heights.push_back(frame.trail_height);
    }
    tape.flatten(seeds);
    tape.visit_marks([&](Mark& mark) { mark.position -= mark.tag > selection_state_tag ? count : 0; });

    bounds.begin += count;
    suspension.leaf_start = bounds.begin;
    // An entry that was cut needs some position, though nothing is read there.
    for (Backtrack& entry : entries())
        entry.position = std::max(entry.position, bounds.begin);
    const auto forget = [&](const std::uint8_t*& position) {
        position = position != nullptr && position >= bounds.begin ? position : nullptr;
    };
    visit_pointers(forget);
    log.visit_pointers(forget);
    log.let_go(count);
    terminals.let_go(count);
    reuse.forget_outcomes();
    stale_entries = entries().size();
    if (!has_state())
        return;

    for (std::size_t entry = 0; entry < entries().size(); ++entry)
        heights.push_back(saved_height(entry));
    for (const Cell& cell : cells())
        heights.push_back(static_cast<std::uint32_t>(cell.number));
    bindings.let_go(count, std::move(heights));
}

void Matcher::collect_stacks(Stacks::Id& other_pack) {
    Stacks kept(memory_);
    kept.clear();
    StackCopier copier(bindings.stacks(), kept);
    bindings.move_with(copier);
    log.move_with(copier);
    other_pack = copier.copy_pack(other_pack);
    tape.visit_marks([&](Mark& mark) {
        if (mark.tag == selection_state_tag)
            mark.position = copier.copy_pack(mark.position);
    });
    for (GrowthFrame& frame : reuse.frames)
        frame.seed.changes = copier.copy_pack(frame.seed.changes);
    bindings.stacks().swap(kept);
}

} // namespace pegvm::vm
