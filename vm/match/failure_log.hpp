#pragma once

#include "vm/match/bindings.hpp"
#include "vm/match/machine.hpp"

namespace pegvm::vm {

// What went wrong at the farthest position that a match has reached. Only locating and diagnosing code
// write it.
class FailureLog {
public:
    struct Failure {
        std::uint32_t expectation;
        // The variable's value, if the expectation depends on one.
        Stacks::Id value = Stacks::empty;

        friend bool operator==(const Failure&, const Failure&) = default;
    };
    struct Waypoint {
        // The pack of all variables there.
        Stacks::Id state;
        std::uint32_t number;

        friend auto operator<=>(const Waypoint&, const Waypoint&) = default;
    };
    // An error that the grammar recovered from, with an expectation that led to it.
    struct Report {
        std::uint32_t offset;
        std::uint32_t expectation;
    };
    struct Opening {
        std::uint32_t enclosure;
        std::uint32_t offset;
    };

    FailureLog(Machine& machine, Bindings& bindings, MemoryBudget& memory)
        : machine_(machine), bindings_(bindings), failures_(memory), stamps_(memory), reached_(memory),
          states_(memory), reports_(memory) {}

    void begin() {
        restart_at(machine_.registers.position);
        if (!machine_.code().expectations.empty() || machine_.code().waypoint_count != 0)
            clear();
    }
    // Forgets how far the match has got, and counts from the position.
    void restart_at(const std::uint8_t* position) {
        machine_.bounds.farthest = position;
        machine_.bounds.quiet = open_for_ = nullptr;
        logged_at_ = nowhere;
    }

    Next fail_expecting(std::uint32_t expectation);
    Next reach_in_state(std::uint32_t waypoint);
    Next quiet(std::uint32_t);
    Next unquiet(std::uint32_t);
    Next unclosed(std::uint32_t enclosure);

    std::uint32_t farthest() const { return machine_.offset_of(machine_.bounds.farthest); }
    // These all tell of the farthest position.
    std::span<const Failure> failures() const {
        return {failures_.data(), is_current() ? failures_.size() : 0};
    }
    // It counts even if a description stood for it.
    bool has_failed(std::uint32_t expectation) const {
        return stamps_[expectation].failed == machine_.from_origin(machine_.bounds.farthest);
    }
    bool has_reached(std::uint32_t waypoint) const { return reached_[waypoint] == machine_.bounds.farthest; }
    // In rising order.
    std::vector<Waypoint> waypoints() const;
    // The innermost enclosure that was open there.
    std::optional<Opening> open_enclosure() const {
        return open_for_ == machine_.bounds.farthest ? std::optional(open_) : std::nullopt;
    }
    // In rising order. The entries at one offset are one error.
    std::span<const Report> reports() const { return {reports_.data(), reports_.size()}; }

    // If a suspended match is in a span that a waypoint follows, counts its position as reached, as it will
    // be however long the span turns out. The span's text can then be let go.
    void anticipate_waypoint();
    std::uint32_t earliest_needed() const { return open_enclosure() ? open_.offset : farthest(); }
    template <class Visit>
    void visit_pointers(const Visit& visit) {
        for (const std::uint8_t** position : {&machine_.bounds.farthest, &machine_.bounds.quiet, &open_for_})
            visit(*position);
        std::ranges::for_each(reached_, visit);
    }
    void let_go(std::uint32_t count) { open_.offset -= count; }
    void move_with(StackCopier& copier);

private:
    static constexpr std::int64_t nowhere = -1;

    // The last position at which an expectation was logged, and the farthest at which it failed.
    struct Stamp {
        std::int64_t logged = nowhere;
        std::int64_t failed = nowhere;
    };

    // The engines move the farthest position without a call, so the lists may be of an earlier one.
    bool is_current() const { return logged_at_ == machine_.from_origin(machine_.bounds.farthest); }
    void clear();
    void make_position_farthest();
    void add_report(std::uint32_t expectation);
    std::span<const Stacks::Id> values_at(std::size_t index) const {
        return {&states_[index + 1], bindings_.values().size()};
    }

    Machine& machine_;
    Bindings& bindings_;
    // The position that `failures_` and `states_` are of, counted from the origin as the stamps are.
    std::int64_t logged_at_ = nowhere;
    Buffer<Failure> failures_;
    Buffer<Stamp> stamps_;
    Buffer<const std::uint8_t*> reached_;
    // For each waypoint, its number and then the value of each variable.
    Buffer<std::uint32_t> states_;
    Buffer<Report> reports_;
    Opening open_{};
    const std::uint8_t* open_for_ = nullptr;
};

} // namespace pegvm::vm
