#include "vm/match/failure_log.hpp"

namespace pegvm::vm {
namespace {

// A variable can have many values at one position, but no message would list more than this.
constexpr std::ptrdiff_t most_failures_with_values = 64;

} // namespace

void FailureLog::clear() {
    reports_.clear();
    stamps_.assign(machine_.code().expectations.size(), {});
    reached_.assign(machine_.code().waypoint_count, nullptr);
    machine_.bounds.reached = reached_.data();
}

void FailureLog::make_position_farthest() {
    machine_.bounds.farthest = machine_.registers.position;
    if (is_current())
        return;
    logged_at_ = machine_.from_origin(machine_.bounds.farthest);
    failures_.clear();
    states_.clear();
}

Next FailureLog::fail_expecting(std::uint32_t expectation) {
    const Expectation& expected = machine_.code().expectations[expectation];
    const std::uint8_t* const position = machine_.registers.position;
    if (expected.weight == Expectation::Weight::report) {
        add_report(expectation);
        return Next::fail;
    }
    if (position < machine_.bounds.farthest)
        return Next::fail;
    Stamp& stamp = stamps_[expectation];
    stamp.failed = std::max(stamp.failed, machine_.from_origin(position));
    if (position == machine_.bounds.quiet)
        return Next::fail;
    make_position_farthest();
    if (expected.access) {
        const Failure failure{expectation, bindings_[expected.access->variable]};
        if (std::ranges::find(failures_, failure) == failures_.end() &&
            std::ranges::count_if(failures_, &Failure::value) < most_failures_with_values)
            failures_.push_back(failure);
    } else if (std::exchange(stamp.logged, logged_at_) != logged_at_) {
        failures_.push_back({expectation});
    }
    return Next::fail;
}

// A report with no message of its own tells of the farthest failures.
void FailureLog::add_report(std::uint32_t expectation) {
    const std::vector<Expectation>& all = machine_.code().expectations;
    const std::vector<std::string>& texts = all[expectation].texts;
    const bool takes_failures = (texts.empty() || texts[0].empty()) && farthest() >= machine_.offset();
    const std::uint32_t place = takes_failures ? farthest() : machine_.offset();
    if (!reports_.empty() && reports_.back().offset >= place)
        return;
    reports_.push_back({place, expectation});
    for (const Failure& failure : failures())
        if (takes_failures && !all[failure.expectation].access)
            reports_.push_back({place, failure.expectation});
}

Next FailureLog::reach_in_state(std::uint32_t waypoint) {
    const std::uint8_t* const position = machine_.registers.position;
    if (position < machine_.bounds.farthest || position == machine_.bounds.quiet)
        return Next::proceed;
    make_position_farthest();
    const std::span<const Stacks::Id> values = bindings_.values();
    const std::size_t size = 1 + values.size(), end = states_.size();
    if (std::exchange(reached_[waypoint], position) == position) {
        machine_.steps.spend(static_cast<std::int64_t>(end / size));
        for (std::size_t at = 0; at < end; at += size)
            if (states_[at] == waypoint && std::ranges::equal(values_at(at), values))
                return Next::proceed;
    }
    states_.resize(end + size);
    states_[end] = waypoint;
    std::copy(values.begin(), values.end(), &states_[end + 1]);
    return Next::proceed;
}

std::vector<FailureLog::Waypoint> FailureLog::waypoints() const {
    std::vector<Waypoint> found;
    for (std::size_t at = 0; is_current() && at < states_.size(); at += 1 + bindings_.values().size())
        found.push_back({bindings_.pack_all(values_at(at)), states_[at]});
    std::ranges::sort(found);
    for (std::uint32_t number = 0; number < reached_.size() && !machine_.has_state(); ++number)
        if (has_reached(number))
            found.push_back({Stacks::empty, number});
    return found;
}

Next FailureLog::quiet(std::uint32_t) {
    const std::uint8_t* const outer = std::exchange(machine_.bounds.quiet, machine_.registers.position);
    machine_.push({.number = outer != nullptr ? machine_.from_origin(outer) : nowhere});
    return Next::proceed;
}

Next FailureLog::unquiet(std::uint32_t) {
    machine_.bounds.quiet = machine_.position_at(machine_.pop().number);
    return Next::proceed;
}

// The first enclosure to fail of those in which the farthest position was reached is the innermost.
Next FailureLog::unclosed(std::uint32_t enclosure) {
    const std::int64_t before =
        std::max(machine_.pop().number, machine_.from_origin(machine_.registers.position));
    if (!open_enclosure() && machine_.from_origin(machine_.bounds.farthest) > before) {
        open_ = {enclosure, machine_.offset()};
        open_for_ = machine_.bounds.farthest;
    }
    return Next::fail;
}

void FailureLog::anticipate_waypoint() {
    const Instruction* next =
        &machine_.code().instructions[std::exchange(machine_.suspension.instruction, 0)];
    const std::uint8_t* const position = machine_.registers.position;
    if (next->op != Op::span || position <= machine_.bounds.farthest || position == machine_.bounds.quiet)
        return;
    do
        ++next;
    while (next->op == Op::choice || next->op == Op::save_state);
    if (next->op == Op::reach || next->op == Op::reach_in_state)
        machine_.bounds.farthest = position;
}

void FailureLog::move_with(StackCopier& copier) {
    if (!is_current()) {
        logged_at_ = nowhere;
        return;
    }
    for (Failure& failure : failures_)
        failure.value = copier.copy(failure.value);
    for (std::size_t at = 0; at < states_.size(); ++at)
        if (at % (1 + bindings_.values().size()) != 0)
            states_[at] = copier.copy(states_[at]);
}

} // namespace pegvm::vm
