#include "vm/stream/scout.hpp"

#include "vm/stream/splitter.hpp"
#include "vm/tape/walker.hpp"
#include "vm/text/printable.hpp"

namespace pegvm::vm {

Scout::Scout(Session& session, std::size_t likely_size)
    : session_(session), is_native_(session.wants_native_code(likely_size)),
      code_(choose_code(Mode::prefix)) {
    session.watch(steps_);
}

Runnable Scout::choose_code(Mode mode) const {
    const Executable& chosen = session_.images().get({Purpose::locate, mode});
    if (!chosen.image.match.is_locating)
        throw InvalidProgram{"its locating code is of another kind"};
    return {chosen, is_native_};
}

Scout::Verdict Scout::advance(std::string_view text, Rest rest) {
    // A limit that is enough for a recogniser is then enough for a scout, at the usual depths.
    constexpr std::uint64_t extra_memory = 32 << 10;
    const std::uint64_t allowed = Allowance(session_.options().limits, text.size()).memory();
    memory_.set_limit(std::max(allowed, allowed + extra_memory));
    steps_.check_cancelled();
    if (!has_begun_)
        return_to_checkpoint(text);
    else if (rest == Rest::more && !has_ended_ && text.size() < matcher_.wanted_length())
        return Verdict::open;
    if (!has_ended_)
        run(text, rest == Rest::nothing);
    if (!is_alive(text)) {
        Located& located = located_.emplace(matcher_, has_ended_);
        if (!has_ended_ && !located.mismatch.open)
            located.mismatch.open = fallbacks_.open_at(matcher_.entries().size(), matcher_.dropped());
        settle_before_failure(text);
        return Verdict::rejected;
    }
    alive_at_ = text.size();
    settle(text, rest != Rest::more);
    return has_ended_ && (session_.options().prefix || rest == Rest::nothing) ? Verdict::matched
                                                                              : Verdict::open;
}

void Scout::return_to_checkpoint(std::string_view text) {
    matcher_.begin(code(), text, 0, session_.options().limits.max_depth, nullptr);
    if (checkpoint_)
        matcher_.return_to(checkpoint_->match);
    reading_ = checkpoint_ ? checkpoint_->reading : Reading();
    has_begun_ = true;
    has_ended_ = false;
    steps_spent_ = 0;
}

void Scout::run(std::string_view text, bool is_whole) {
    const Allowance allowance(session_.options().limits, text.size());
    // Other code can take over only from the start.
    const bool is_hasty = !is_thorough_ && !checkpoint_ && allowance.hasty_steps() < allowance.steps();
    const std::uint64_t most = is_hasty ? allowance.hasty_steps() : allowance.steps();
    steps_.grant(most - std::min(most, steps_spent_));
    const std::int64_t granted = steps_.left + steps_.reserve;
    matcher_.registers.steps = steps_.left;
    matcher_.extend(text, is_whole);
    try {
        has_ended_ = code_.run(matcher_);
    } catch (const LimitExceeded& exceeded) {
        if (exceeded.limit != Limit::steps || !is_hasty)
            throw;
        is_thorough_ = true;
        code_ = choose_code(Mode::thorough);
        fallbacks_.forget_code();
        return_to_checkpoint(text);
        return run(text, is_whole);
    }
    if (matcher_.is_suspended())
        matcher_.anticipate_stop();
    steps_spent_ += static_cast<std::uint64_t>(
        std::max<std::int64_t>(granted - matcher_.registers.steps - steps_.reserve, 0));
}

bool Scout::is_alive(std::string_view text) const {
    return has_ended_ ? session_.options().prefix || matcher_.offset() == text.size()
                      : matcher_.is_suspended();
}

void Scout::settle(std::string_view text, bool exact) {
    const std::span<const Backtrack> entries = matcher_.entries();
    std::size_t live = matcher_.count_given_up();
    // Trials are of no use yet if all that they could free is the start of a match.
    const std::ptrdiff_t waiting = live < entries.size() ? matcher_.registers.tape - entries[live].tape : 0;
    if (waiting > 1 || (waiting == 1 && matcher_.registers.tape[-1].tag < first_part_tag))
        live = fallbacks_.prune(matcher_, code_, text, exact);
    matcher_.hand_over(live, *this);
    oldest_live_ = live;
}

// So that it does not matter how the input was cut, the matches that stand are those that the longest start
// of it which was not yet rejected would have given.
void Scout::settle_before_failure(std::string_view text) {
    if (session_.images().parts().empty())
        return;
    const auto survives = [&](std::size_t length) {
        const std::string_view start = session_.alphabet().start_of(text, length);
        return_to_checkpoint(start);
        run(start, false);
        return is_alive(start);
    };
    std::size_t alive = std::max(alive_at_, std::max<std::size_t>(matcher_.farthest(), 1) - 1),
                dead = text.size() + 1;
    // It is usually within a token of the farthest position.
    for (std::size_t stride = 1; alive + 1 < dead; stride *= 2) {
        const std::size_t length = std::min(alive + stride, alive + (dead - alive) / 2);
        (survives(length) ? alive : dead) = length;
        stride = std::min(stride, text.size());
    }
    if (survives(alive))
        settle(session_.alphabet().start_of(text, alive), true);
}

void Scout::read(const Mark* marks, const Mark* stored) {
    TapeWalker(memory_, &steps_).walk(marks, stored, [&](Mark mark, const Mark*&) {
        if (mark.tag == selection_state_tag) {
            reading_.state = mark.position;
        } else if (mark.tag >= first_part_tag) {
            reading_.open = {mark.position, 0, mark.tag - first_part_tag, Stacks::empty};
        } else {
            Match match = std::exchange(reading_.open, std::nullopt).value_or(Match{SIZE_MAX, 0, 0, 0});
            match.end = mark.position;
            match.state = reading_.state;
            if (match.start > match.end || match.end > matcher_.length() ||
                match.part >= session_.images().parts().size())
                throw InvalidProgram{"a selected match has no start"};
            // A run from a checkpoint finds some again.
            if (++reading_.count > found_count_) {
                found_count_ = reading_.count;
                found_.push_back(match);
            }
        }
    });
}

std::optional<Scout::Match> Scout::take() {
    if (has_found())
        return found_[taken_++];
    found_.clear();
    taken_ = 0;
    return std::nullopt;
}

Scout::Hold Scout::find_hold(std::string_view text) {
    matcher_.extend(text, false);
    const std::size_t live = fallbacks_.prune(matcher_, code_, text, true);
    matcher_.hand_over(live, *this);
    const std::size_t earliest = matcher_.earliest_needed();
    if (reading_.open && reading_.open->start <= earliest)
        return {reading_.open->start, "a selected match begins here"};
    if (live < matcher_.entries().size() &&
        matcher_.entries()[live].position == matcher_.bounds.begin + earliest)
        return hold_of(matcher_.entries()[live]);
    return {earliest, earliest < matcher_.farthest() ? "a text to bind begins here" : "a token begins here"};
}

std::optional<Scout::Hold> Scout::find_hold_of_marks() const {
    const std::span<const Backtrack> entries = matcher_.entries();
    if (!has_begun_ || oldest_live_ >= entries.size() ||
        static_cast<std::size_t>(matcher_.registers.tape - entries[oldest_live_].tape) * sizeof(Mark) <
            memory_.used() / 8)
        return std::nullopt;
    return hold_of(entries[oldest_live_]);
}

Scout::Hold Scout::hold_of(const Backtrack& entry) const {
    return {static_cast<std::size_t>(entry.position - matcher_.bounds.begin),
            describe_choice(entry) + " may still go back to here"};
}

std::string Scout::describe_choice(const Backtrack& entry) const {
    const std::uint32_t fallback = code_.instruction_at(entry.address);
    if (fallback == fail_address)
        return "a lookahead or an exception";
    const std::vector<Instruction>& all = code().instructions;
    const auto choice = std::ranges::find_if(
        all, [&](const Instruction& each) { return each.op == Op::choice && each.target == fallback; });
    const std::vector<Label>& owners = code().owners;
    const auto after = std::ranges::upper_bound(owners, choice - all.begin(), {}, &Label::address);
    const std::string what = fallback_of(code_, entry).op == Op::grown ? "left recursion" : "a choice";
    return after == owners.begin() ? what : what + " in the rule " + quote(after[-1].name);
}

void Scout::let_go(std::size_t count) {
    matcher_.let_go(count);
    alive_at_ -= count;
    if (reading_.open)
        reading_.open->start -= count;
    if (stacks_.bytes_used() > 2 * stack_bytes_kept_) {
        matcher_.collect_stacks(reading_.state);
        stack_bytes_kept_ = stacks_.bytes_used();
    }
    checkpoint_ = {matcher_.checkpoint(), reading_};
    // The default limit is for each stretch, or a long stream would earn a long hang.
    if (session_.options().limits.max_steps == 0)
        steps_spent_ = 0;
}

} // namespace pegvm::vm
