#include "vm/parser/driver.hpp"

#include <cassert>

namespace pegvm::vm {
namespace {

bool may_look_behind(const MatchCode& code) {
    return std::ranges::any_of(code.automata, [](const std::shared_ptr<const Automaton>& automaton) {
        return automaton->engine != RegexEngine::dfa || automaton->dfa.starts.size() > 1;
    });
}

} // namespace

Driver::Driver(Job& for_job, MemoryBudget& memory)
    : job(for_job), matcher(memory),
      shifted_reader_(memory, [this](std::uint32_t at) { return at - shift_; }) {
    matcher.steps.cancelled = &job.is_cancelled;
}

void Driver::begin(const Run& run) {
    assert(run.variant.exists());
    settle();
    run_ = run;
    if (job.is_thorough() && run.variant.loops() == Loops::plain)
        run_.variant.mode = Mode::thorough;
    const Executable& chosen = run.images->get(run_.variant);
    code_ = {chosen, (run.engine != Engine::automatic ? run.engine : job.engine_for()) == Engine::native};
    grant_steps();

    shift_ = 0;
    const bool is_in_series = run.series != 0 && mode() == Mode::thorough;
    const Sharing sharing = is_in_series ? join_series() : Sharing::none;
    has_outcomes_ = false;
    TapeReader* const reader = run.readers != nullptr ? run.readers->begin_reader(chosen.image) : nullptr;
    matcher.begin(chosen.image.match, {.input = {run.text.data() - shift_, run.text.size() + shift_},
                                       .offset = run.start + shift_,
                                       .max_depth = job.options.limits.max_depth,
                                       .reader = shift_ != 0 ? shifted_reader_.feeding(reader) : reader,
                                       .hook = run.hook,
                                       .history = static_cast<std::ptrdiff_t>(run.history) - shift_,
                                       .state = run.state,
                                       .sharing = sharing});
    matcher.steps.check_cancelled();
}

Sharing Driver::join_series() {
    const MatchCode& code = code_.code();
    // A remembered outcome would not tell that it passed a report.
    if (code.has_reports)
        return Sharing::none;
    const char* const text = run_.text.data();
    const Series series{&code,
                        job.number(),
                        run_.series,
                        may_look_behind(code) ? text - run_.history : nullptr,
                        text + run_.text.size(),
                        run_.continues};
    if (std::exchange(series_, series) == series && has_outcomes_ && text >= series_text_ &&
        matcher.reuse.has_been_past(static_cast<std::size_t>(text - series_text_) + run_.start)) {
        shift_ = static_cast<std::uint32_t>(text - series_text_);
        return Sharing::with_earlier_and_later;
    }
    series_text_ = text;
    return Sharing::with_later;
}

void Driver::grant_steps() {
    StepBudget& steps = matcher.steps;
    const std::uint64_t left = job.steps_left();
    const bool is_fast = !job.is_thorough() && mode() != Mode::thorough;
    held_back_ = is_fast ? left - std::min(left, job.fast_steps_left()) : 0;
    steps.grant(left - held_back_);
    steps.thorough_reserve =
        run_.variant.loops() == Loops::switchable ? static_cast<std::int64_t>(held_back_) : 0;
    steps.is_thorough = !is_fast;
    steps.should_cancel = job.options.should_cancel;
}

bool Driver::go() {
    bool has_matched = false;
    try {
        has_matched = code_.run(matcher);
    } catch (const LimitExceeded& exceeded) {
        if (exceeded.limit != Limit::steps || held_back_ == 0 || run_.variant.loops() != Loops::plain)
            throw;
        const bool suspends = matcher.bounds.suspends;
        begin(Run(run_));
        assert(mode() == Mode::thorough);
        return suspends ? resume(run_.text, false) : go();
    }
    // What remains is to read the tape, which thorough code would not speed up.
    if (!matcher.steps.is_thorough)
        matcher.steps.thorough_reserve = static_cast<std::int64_t>(held_back_);
    const bool wants_more = run_.continues && matcher.terminals.saw_end();
    is_undecided = is_undecided || wants_more;
    has_outcomes_ = run_.series != 0 && mode() == Mode::thorough && !wants_more;
    return has_matched;
}

bool Driver::resume(std::string_view text, bool is_whole) {
    assert(run_.series == 0 && (matcher.is_suspended() || matcher.entries().empty()));
    settle();
    grant_steps();
    run_.text = text;
    matcher.extend(text, is_whole);
    const bool has_matched = go();
    settle();
    return has_matched;
}

void Driver::begin_trials(const Driver& other, std::string_view text) {
    assert(other.matcher.is_suspended() || other.matcher.entries().size() <= 1);
    code_ = other.code_;
    matcher.begin(
        code_.code(),
        {.input = text, .max_depth = job.options.limits.max_depth, .state = {other.run_.state.stacks}});
    matcher.extend(text, false);
    matcher.steps.grant(Job::default_fast_steps.for_size(text.size()));
    matcher.steps.is_thorough = job.is_thorough();
    matcher.steps.should_cancel = job.options.should_cancel;
}

bool Driver::try_entry(const Driver& other, std::size_t entry, std::size_t intact) {
    matcher.fail_into(other.matcher, entry, intact);
    const std::uint32_t start = matcher.offset();
    const bool has_matched = code_.run(matcher);
    // Going back to where it was rejected reads nothing.
    matcher.steps.left += start - std::min(start, matcher.offset());
    return has_matched;
}

} // namespace pegvm::vm
