#include "vm/recovery/trials.hpp"

#include <algorithm>
#include <utility>

namespace pegvm::vm {
namespace {

constexpr std::uint32_t no_site = UINT32_MAX;
constexpr std::size_t recent_places_kept = 48;
constexpr std::size_t open_starts_kept = 12;
// A trial that does this much work without getting further is only backtracking out of the constructs around
// it.
constexpr std::uint64_t longest_stall = 3000;
// Snapshots stay this far apart, and further when the stacks are deep, so that they take linear memory.
constexpr std::size_t least_snapshot_spacing = 128;
// A probe leaves a snapshot just before its place, for the trials there.
constexpr std::uint32_t near_probe = 32;

std::size_t spacing_after(const Matcher::Saved& snapshot) {
    return std::max(least_snapshot_spacing, 4 * snapshot.size());
}

// The distinct positions of the latest backtrack entries, latest first.
std::vector<std::uint32_t> latest_entry_offsets(const Machine& machine) {
    std::vector<std::uint32_t> offsets;
    const std::span<const Backtrack> entries = machine.entries();
    for (auto entry = entries.rbegin(); entry != entries.rend() && offsets.size() < open_starts_kept; ++entry)
        if (const std::uint32_t offset = machine.offset_of(entry->position);
            offsets.empty() || offset < offsets.back())
            offsets.push_back(offset);
    return offsets;
}

} // namespace

Next PatchMatcher::visit(Machine& machine, std::uint32_t site) {
    const std::uint32_t position = machine.offset();
    if (position == text_.text().size()) {
        const Patch* last = text_.last_patch();
        return site == closing_site && last != nullptr && last->site == site ? Next::proceed : Next::fail;
    }
    const Patch* patch = text_.patch_at(position);
    if (patch == nullptr ||
        (patch->site != site && site != any_site && (patch->site != closing_site || site != rest_site)))
        return Next::fail;
    machine.leap_to(text_.after(*patch));
    return Next::proceed;
}

Next Trials::visit(Machine& machine, std::uint32_t site) {
    const std::uint32_t position = machine.offset();
    ++work;
    if (position >= frontier_) {
        frontier_ = position + 1;
        work_at_frontier_ = work;
        on_new_place(text_.place_of(position));
    }
    if (task_ == Task::probe && position == probed_place_ && site != any_site &&
        std::ranges::find(probe_.sites, site) == probe_.sites.end())
        probe_.sites.push_back(site);
    if (task_ != Task::run_on && work - work_at_frontier_ > longest_stall)
        return Next::branch;
    return PatchMatcher::visit(machine, site);
}

void Trials::on_new_place(std::uint32_t place) {
    if (task_ == Task::try_patch)
        return;
    if (task_ == Task::probe && place == probed_place_) {
        probe_.open_starts = latest_entry_offsets(matcher_);
        return;
    }
    if (task_ == Task::run_on && (recent_.empty() || place > recent_.front())) {
        recent_.push_front(place);
        recent_.resize(std::min(recent_.size(), recent_places_kept));
    }
    // Resuming from a snapshot makes the current hook fail, which is right only where there is no patch.
    if (takes_snapshots_ && matcher_.offset() < text_.text().size() &&
        text_.patch_at(matcher_.offset()) == nullptr)
        add_snapshot(place);
}

void Trials::add_snapshot(std::uint32_t place) {
    const auto next = std::ranges::lower_bound(snapshots_, place, {}, &Matcher::Saved::position);
    if (next != snapshots_.end() && next->position == place)
        return;
    const bool is_due = next == snapshots_.begin() || place - next[-1].position >= spacing_after(next[-1]);
    if (!is_due && (task_ != Task::probe || probed_place_ - place > near_probe))
        return;
    Matcher::Saved snapshot = matcher_.save([&](std::uint32_t position) { return text_.place_of(position); });
    // The failures up to this point are not saved, so a run from the snapshot starts its log afresh.
    snapshot.farthest = 0;
    work += snapshot.size() / 4 + static_cast<std::size_t>(snapshots_.end() - next) / 4;
    // If the previous snapshot was taken before it was due, the new one replaces it.
    if (next - snapshots_.begin() >= 2 && next[-1].position - next[-2].position < spacing_after(next[-2]))
        next[-1] = std::move(snapshot);
    else
        snapshots_.insert(next, std::move(snapshot));
}

Trials::Outcome Trials::run(Task task, std::uint32_t changed_place) {
    task_ = task;
    frontier_ = 0;
    driver_.settle();
    driver_.job.renew_fast_steps();
    // Snapshots refer to bound texts by id, so all runs must share the variable stacks of the first run.
    driver_.begin({.images = &images_,
                   .variant = {Purpose::diagnose, Mode::repairing},
                   .text = text_.text(),
                   .state = {snapshots_.empty() ? nullptr : &matcher_.bindings.stacks()},
                   .hook = this,
                   .engine = Engine::interpreter});
    const MatchCode& code = matcher_.code();
    work_at_frontier_ = work += 8 + code.expectations.size() / 32 + code.memo_groups.size() / 8;
    const auto next = std::ranges::lower_bound(snapshots_, changed_place, {}, &Matcher::Saved::position);
    if (next != snapshots_.begin()) {
        matcher_.restore(next[-1]);
        frontier_ = next[-1].position + 1;
        work += next[-1].size() / 4;
    }
    const bool ended = driver_.go();
    const std::uint32_t place =
        text_.place_of(std::max(matcher_.log.farthest(), ended ? matcher_.offset() : 0));
    const bool matched =
        ended &&
        (matcher_.offset() == text_.text().size() ||
         (driver_.job.options.prefix && (task == Task::run_on || matcher_.offset() > changed_place)));
    return {matched, text_.offset_of(place), place > changed_place, ended};
}

Trials::Outcome Trials::run_on() {
    const Patch* last = text_.last_patch();
    return run(Task::run_on, last != nullptr ? last->place : 0);
}

bool Trials::matches_afresh() {
    snapshots_.clear();
    takes_snapshots_ = false;
    return run(Task::run_on, 0).matched;
}

Trials::Probe Trials::probe(std::uint32_t place) {
    const std::uint32_t offset = text_.offset_of(place);
    patched_.try_patch({place, offset, offset, no_site});
    probed_place_ = place;
    run(Task::probe, place);
    return std::exchange(probe_, {});
}

Trials::Outcome Trials::try_patch(const Patch& patch) {
    patched_.try_patch(patch);
    return run(Task::try_patch, patch.place);
}

void Trials::keep(const Patch& patch) {
    patched_.try_patch(patch);
    patched_.keep();
    snapshots_.erase(std::ranges::lower_bound(snapshots_, patch.place, {}, &Matcher::Saved::position),
                     snapshots_.end());
    recent_.clear();
}

} // namespace pegvm::vm
