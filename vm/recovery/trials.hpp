#pragma once

#include "vm/parser/driver.hpp"
#include "vm/recovery/patched_text.hpp"

#include <deque>

namespace pegvm::vm {

// Carries out `hook` for a patched text.
class PatchMatcher : public Hook {
public:
    virtual ~PatchMatcher() = default;
    explicit PatchMatcher(const PatchedText& text) : text_(text) {}

    Next visit(Machine& machine, std::uint32_t site) override;
    std::size_t next_patch(std::size_t from) const override { return text_.next_patch(from); }

protected:
    const PatchedText& text_;
};

// Runs the diagnosing code over a patched text again and again, each time from a snapshot of the matcher
// that was taken shortly before the place that has changed.
class Trials final : private PatchMatcher {
public:
    struct Outcome {
        bool matched = false;
        // The offset in the input of the farthest failure, or of the end of a match.
        std::uint32_t reach = 0;
        bool passed_patch = false;
        // The start rule matched, though perhaps not all of the text.
        bool ended = false;
    };

    // What the grammar tries at a place.
    struct Probe {
        std::vector<std::uint32_t> sites;
        // The places at which the constructs that are open there began, innermost first.
        std::vector<std::uint32_t> open_starts;
    };

    Trials(PatchedText& text, const Images& images, Driver& driver, bool takes_snapshots)
        : PatchMatcher(text), patched_(text), images_(images), driver_(driver), matcher_(driver.matcher),
          takes_snapshots_(takes_snapshots) {}

    // Runs to the end of the parse from the last kept patch, and leaves the failures in the matcher's log.
    Outcome run_on();
    Probe probe(std::uint32_t place);
    // Runs with the patch until the match ends, or makes no progress for a long time.
    Outcome try_patch(const Patch& patch);
    void keep(const Patch& patch);
    // Whether the text matches when run from its start.
    bool matches_afresh();

    // The places of the last tokens that `run_on` reached, latest first.
    const std::deque<std::uint32_t>& recent_places() const { return recent_; }

    bool is_short_of_steps() const { return driver_.job.is_half_spent(); }

    // A measure of the time spent. It counts the attempts at sites, and the cost of snapshots and of starting
    // runs.
    std::uint64_t work = 0;

private:
    enum class Task : std::uint8_t { run_on, probe, try_patch };

    Next visit(Machine& machine, std::uint32_t site) override;
    Outcome run(Task task, std::uint32_t changed_place);
    void on_new_place(std::uint32_t place);
    void add_snapshot(std::uint32_t place);

    PatchedText& patched_;
    const Images& images_;
    Driver& driver_;
    Matcher& matcher_;
    bool takes_snapshots_;

    Task task_ = Task::run_on;
    // One past the farthest position that the run has tried a site at, and the work done until then.
    std::uint32_t frontier_ = 0;
    std::uint64_t work_at_frontier_ = 0;
    // The snapshots are sorted by position. Their positions are offsets in the patched text.
    std::vector<Matcher::Saved> snapshots_;
    std::deque<std::uint32_t> recent_;
    std::uint32_t probed_place_ = 0;
    Probe probe_;
};

} // namespace pegvm::vm
