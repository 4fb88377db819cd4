// The instructions that note what went wrong, and where.
#include "vm/match/matcher.hpp"

namespace pegvm::vm {

Next Matcher::miss(std::uint32_t expectation) {
    if (code_->expectations[expectation].weight == Expectation::Weight::report) {
        note_report(expectation);
        return Next::fail;
    }
    const auto mark = static_cast<std::uint32_t>(offset() + 1);
    if (registers.position < bounds.farthest)
        return Next::fail;
    failed_at_[expectation] = std::max(failed_at_[expectation], mark);
    if (registers.position == bounds.quiet)
        return Next::fail;
    if (registers.position > bounds.farthest) {
        bounds.farthest = registers.position;
        misses_.clear();
        state_misses_.clear();
    }
    if (const std::optional<Access>& access = code_->expectations[expectation].access)
        note_state_miss(expectation, access->variable);
    else if (std::exchange(noted_at_[expectation], mark) != mark)
        misses_.push_back(expectation);
    return Next::fail;
}

// With no message of its own, the error is the farthest miss.
void Matcher::note_report(std::uint32_t expectation) {
    const std::vector<std::string>& texts = code_->expectations[expectation].texts;
    const bool takes_misses = (texts.empty() || texts[0].empty()) && farthest() >= offset();
    const auto place = static_cast<std::uint32_t>(takes_misses ? farthest() : offset());
    if (reports_.size() > 0 && reports_[reports_.size() - 1].offset >= place)
        return;
    reports_.push_back({place, expectation});
    for (std::size_t index = 0; takes_misses && index < misses_.size(); ++index)
        reports_.push_back({place, misses_[index]});
}

void Matcher::note_state_miss(std::uint32_t expectation, std::uint32_t variable) {
    // More than a message would list.
    constexpr std::size_t most_state_misses = 64;
    const StateMiss missed{expectation, bindings_[variable]};
    if (state_misses_.size() < most_state_misses &&
        std::ranges::find(state_misses_, missed) == state_misses_.end())
        state_misses_.push_back(missed);
}

Next Matcher::reach_in_state(std::uint32_t stop) {
    if (registers.position < bounds.farthest || registers.position == bounds.quiet)
        return Next::proceed;
    if (std::exchange(bounds.farthest, registers.position) != registers.position)
        stops_in_state_.clear();
    const std::span<const Stacks::Id> values = bindings_.values();
    const std::size_t size = 1 + values.size(), end = stops_in_state_.size();
    if (std::exchange(reached_[stop], registers.position) == registers.position) {
        spend(static_cast<std::int64_t>(end / size));
        for (std::size_t at = 0; at < end; at += size)
            if (stops_in_state_[at] == stop && std::ranges::equal(values_of_stop(at), values))
                return Next::proceed;
    }
    stops_in_state_.resize(end + size);
    stops_in_state_[end] = stop;
    std::copy(values.begin(), values.end(), &stops_in_state_[end + 1]);
    return Next::proceed;
}

std::vector<Matcher::Stop> Matcher::stops_at_farthest() const {
    std::vector<Stop> stops;
    for (std::size_t at = 0; at < stops_in_state_.size(); at += 1 + code_->variables.size())
        stops.push_back({bindings_.pack_all(values_of_stop(at)), stops_in_state_[at]});
    std::ranges::sort(stops);
    for (std::uint32_t stop = 0; stop < code_->stop_count && !has_state(); ++stop)
        if (stopped_at_farthest(stop))
            stops.push_back({Stacks::empty, stop});
    return stops;
}

Next Matcher::quiet(std::uint32_t) {
    push({.number = bounds.quiet != nullptr ? from_origin(bounds.quiet) : -1});
    bounds.quiet = registers.position;
    return Next::proceed;
}

Next Matcher::unquiet(std::uint32_t) {
    bounds.quiet = position_at((--registers.cells)->number);
    return Next::proceed;
}

// The first enclosure to fail of those in which the farthest position was reached is the innermost.
Next Matcher::unclosed(std::uint32_t enclosure) {
    const std::int64_t farthest_before = (--registers.cells)->number;
    if (open_for_ != bounds.farthest &&
        from_origin(bounds.farthest) > std::max(farthest_before, from_origin(registers.position))) {
        open_ = {enclosure, static_cast<std::uint32_t>(offset())};
        open_for_ = bounds.farthest;
    }
    return Next::fail;
}

} // namespace pegvm::vm
