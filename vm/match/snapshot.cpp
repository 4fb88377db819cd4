#include "vm/match/matcher.hpp"

namespace pegvm::vm {

Matcher::Snapshot Matcher::save(const std::function<std::uint32_t(std::uint32_t)>& moved) const {
    const auto move = [&](const std::uint8_t* position) {
        return moved(static_cast<std::uint32_t>(position - bounds.begin));
    };
    Snapshot snapshot{move(registers.position),
                      bounds.quiet != nullptr ? std::optional(move(bounds.quiet)) : std::nullopt,
                      {cells_.data(), static_cast<const Cell*>(registers.cells)},
                      {},
                      {growth_frames_.begin(), growth_frames_.end()},
                      bindings_.save()};
    snapshot.entries.reserve(static_cast<std::size_t>(registers.backtracks - backtracks_.data()));
    for (const Backtrack* entry = backtracks_.data(); entry != registers.backtracks; ++entry)
        snapshot.entries.push_back(
            {entry->address, move(entry->position), static_cast<std::uint32_t>(entry->cells - cells_.data()),
             has_state() ? saved_heights_[static_cast<std::size_t>(entry - backtracks_.data())] : 0});
    for (GrowthFrame& frame : snapshot.growth_frames) {
        frame.position = moved(frame.position);
        frame.seed.end = frame.seed.end == Outcome::failed ? Outcome::failed : moved(frame.seed.end);
    }
    for (Bindings::Change& change : snapshot.bindings.trail)
        if (change.variable == Bindings::text_start)
            change.before = moved(change.before);
    return snapshot;
}

// The buffers held this state once, and never shrink.
void Matcher::restore(const Snapshot& snapshot) {
    registers.position = bounds.begin + snapshot.position;
    // Backing out of what came before reads nothing again.
    registers.steps += snapshot.position;
    bounds.quiet = snapshot.quiet_position ? bounds.begin + *snapshot.quiet_position : nullptr;
    registers.cells = std::ranges::copy(snapshot.cells, cells_.data()).out;
    for (const Snapshot::Entry& entry : snapshot.entries) {
        if (has_state())
            saved_heights_[static_cast<std::size_t>(registers.backtracks - backtracks_.data())] =
                entry.trail_height;
        *registers.backtracks++ = {entry.address, bounds.begin + entry.position, cells_.data() + entry.cells,
                                   tape_.data()};
    }
    bindings_.restore(snapshot.bindings);
    growth_frames_.append(snapshot.growth_frames.data(), snapshot.growth_frames.size());
}

std::vector<std::uint32_t> Matcher::backtrack_offsets(std::size_t most) const {
    std::vector<std::uint32_t> offsets;
    for (const Backtrack* entry = registers.backtracks;
         entry != backtracks_.data() && offsets.size() < most;) {
        const auto offset = static_cast<std::uint32_t>((--entry)->position - bounds.begin);
        if (offsets.empty() || offset < offsets.back())
            offsets.push_back(offset);
    }
    return offsets;
}

} // namespace pegvm::vm
