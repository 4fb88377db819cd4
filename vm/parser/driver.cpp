#include "vm/parser/driver.hpp"

#include <cassert>

namespace pegvm::vm {
namespace {

// Steps are granted in slices of a millisecond or so, so that a cancellation is seen soon.
constexpr std::uint64_t steps_per_slice = 1 << 16;

// Thrown through the engine when a run must start again with the thorough image.
struct NeedsThoroughCode {};

bool may_look_behind(const MatchCode& code) {
    return std::ranges::any_of(code.automata, [](const std::shared_ptr<const Automaton>& automaton) {
        return automaton->engine != RegexEngine::dfa || automaton->dfa.starts.size() > 1;
    });
}

} // namespace

Driver::Driver(Job& for_job, MemoryBudget& memory)
    : job(for_job), matcher(memory),
      shifted_reader_(memory, [this](std::uint32_t at) { return at - shift_; }) {
    matcher.steps.source = this;
}

void Driver::start() {
    assert(run_.variant.exists());
    settle();
    if (job.is_thorough() && run_.variant.loops() == Loops::plain) [[unlikely]]
        run_.variant.mode = Mode::thorough;
    const Executable& chosen = run_.images->get(run_.variant);
    code_ = {chosen, (run_.engine != Engine::automatic ? run_.engine : job.engine_for()) == Engine::native};
    grant_steps();

    shift_ = 0;
    const Sharing sharing = mode() == Mode::thorough && run_.series != 0 ? join_series() : Sharing::none;
    has_outcomes_ = is_matching_ = false;
    const bool has_reader = run_.readers != nullptr && chosen.image.reader.index() != 0;
    TapeReader* const reader = has_reader ? run_.readers->begin_reader(chosen.image) : nullptr;
    matcher.begin(chosen.image.match, {.input = {run_.text.data() - shift_, run_.text.size() + shift_},
                                       .offset = run_.start + shift_,
                                       .max_depth = job.options.limits.max_depth,
                                       .reader = shift_ != 0 ? shifted_reader_.feeding(reader) : reader,
                                       .hook = run_.hook,
                                       .history = static_cast<std::ptrdiff_t>(run_.history) - shift_,
                                       .state = run_.state,
                                       .sharing = sharing});
    job.check_cancelled();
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

[[gnu::always_inline]] inline void Driver::grant_steps() {
    StepBudget& steps = matcher.steps;
    steps.is_thorough = job.is_thorough() || mode() == Mode::thorough;
    steps.grant(std::min(std::min(steps_per_slice, job.steps_left()),
                         steps.is_thorough ? steps_per_slice : job.fast_steps_left()));
}

void Driver::grant_more_steps() {
    job.check_cancelled();
    if (end_of_trials_) {
        if (matcher.steps.spent() > *end_of_trials_)
            throw LimitExceeded{Limit::steps};
        return matcher.steps.grant(steps_per_slice);
    }
    if (!settle())
        throw LimitExceeded{Limit::steps};
    if (job.is_thorough() && is_matching_ && run_.variant.loops() == Loops::plain)
        throw NeedsThoroughCode();
    grant_steps();
}

bool Driver::go() {
    bool has_matched = false;
    try {
        is_matching_ = true;
        has_matched = code_.run(matcher);
        is_matching_ = false;
    } catch (NeedsThoroughCode) {
        const bool suspends = matcher.bounds.suspends;
        start();
        assert(mode() == Mode::thorough);
        return suspends ? resume(run_.text, false) : go();
    }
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
    matcher.steps.grant(steps_per_slice);
    end_of_trials_ =
        matcher.steps.spent() + static_cast<std::int64_t>(Job::default_fast_steps.for_size(text.size()));
    matcher.steps.is_thorough = job.is_thorough();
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
