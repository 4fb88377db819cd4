#include "vm/stream/match_finder.hpp"

#include "vm/tape/walker.hpp"
#include "vm/text/printable.hpp"

namespace pegvm::vm {

MatchFinder::MatchFinder(Job& job, const Images& images, std::size_t likely_size)
    : job_(job), images_(images), code_(images.get({Purpose::locate, Mode::prefix}).image.match),
      engine_(job.engine_for(likely_size)) {
    if (!code_.is_locating)
        throw InvalidProgram{"its locating code is of another kind"};
}

MatchFinder::Verdict MatchFinder::advance(std::string_view text, Rest rest) {
    // A limit that is enough for a recogniser is then enough here, at the usual depths.
    constexpr std::uint64_t extra_memory = 32 << 10;
    memory_.set_limit(std::max(job_.max_memory(), job_.max_memory() + extra_memory));
    job_.check_cancelled();
    if (!has_begun_)
        return_to_checkpoint(text);
    else if (rest == Rest::more && !has_ended_ && text.size() < matcher_.terminals.wanted_length)
        return Verdict::open;
    if (!has_ended_)
        run(text, rest == Rest::nothing);
    if (!is_alive(text)) {
        Located& located = located_.emplace(matcher_, has_ended_);
        if (!has_ended_ && !located.mismatch.open)
            located.mismatch.open = fallbacks_.open_enclosure();
        settle_before_failure(text, rest);
        return Verdict::rejected;
    }
    alive_at_ = text.size();
    settle(text, rest != Rest::more);
    return has_ended_ && (job_.options.prefix || rest == Rest::nothing) ? Verdict::matched : Verdict::open;
}

void MatchFinder::return_to_checkpoint(std::string_view text) {
    driver_.begin({.images = &images_,
                   .variant = {Purpose::locate, Mode::prefix},
                   .text = text,
                   .state = {&stacks_},
                   .engine = engine_});
    if (checkpoint_)
        matcher_.restore(checkpoint_->match);
    reading_ = checkpoint_ ? checkpoint_->reading : Reading();
    has_begun_ = true;
    has_ended_ = false;
}

void MatchFinder::run(std::string_view text, bool is_whole) {
    has_ended_ = driver_.resume(text, is_whole);
    if (matcher_.is_suspended())
        matcher_.log.anticipate_waypoint();
}

bool MatchFinder::is_alive(std::string_view text) const {
    return has_ended_ ? job_.options.prefix || matcher_.offset() == text.size() : matcher_.is_suspended();
}

void MatchFinder::settle(std::string_view text, bool exact) {
    const std::span<const Backtrack> entries = matcher_.entries();
    std::size_t live = matcher_.first_uncut();
    // Trials are of no use yet if all that they could free is the start of a match.
    const std::ptrdiff_t waiting = live < entries.size() ? matcher_.registers.tape - entries[live].tape : 0;
    if (waiting > 1 || (waiting == 1 && matcher_.registers.tape[-1].tag < first_part_tag))
        live = fallbacks_.prune(text, exact);
    matcher_.tape.hand_over(live, *this);
    oldest_live_ = live;
}

// So that it does not matter how the input was cut, the matches that stand are those that the longest start
// of it which was not yet rejected would have given.
void MatchFinder::settle_before_failure(std::string_view text, Rest rest) {
    if (images_.parts().empty())
        return;
    const auto survives = [&](std::size_t length) {
        const std::string_view start = code_.alphabet.start_of(text, length);
        return_to_checkpoint(start);
        run(start, false);
        return is_alive(start);
    };
    std::size_t alive = std::max(alive_at_, std::max<std::size_t>(matcher_.log.farthest(), 1) - 1),
                dead = text.size() + 1;
    // It is usually within a token of the farthest position.
    for (std::size_t stride = 1; alive + 1 < dead && !job_.is_half_spent(); stride *= 2) {
        const std::size_t length = std::min(alive + stride, alive + (dead - alive) / 2);
        (survives(length) ? alive : dead) = length;
        stride = std::min(stride, text.size());
    }
    if (!survives(alive))
        return;
    settle(code_.alphabet.start_of(text, alive), true);
    if (alive == text.size() && rest == Rest::nothing)
        settle_at_end(text);
}

// Where a document is cut short, the last match may only be waiting for the byte after it. It is whole if it
// would stand whichever byte came next, other than white space: `{}` is, and a number, which might have had
// more digits, is not.
void MatchFinder::settle_at_end(std::string_view text) {
    constexpr std::size_t deepest_tried = 1 << 16;
    if (!matcher_.is_suspended() || matcher_.stack_size() > deepest_tried)
        return;
    checkpoint_ = {matcher_.save(), reading_};
    const std::size_t known = found_.size(), count = found_count_;
    std::optional<std::vector<Match>> agreed;
    std::string longer = std::string(text) + ' ';
    for (unsigned byte = 0; byte < (code_.alphabet.is_bytes ? 0x100 : 0x80); ++byte) {
        longer.back() = static_cast<char>(byte);
        if (!code_.alphabet.is_bytes && Alphabet::is_blank({&longer.back(), 1}))
            continue;
        return_to_checkpoint(longer);
        run(longer, false);
        if (!is_alive(longer))
            continue;
        settle(longer, true);
        const std::span<const Match> more = std::span(found_).subspan(known);
        if (!agreed)
            agreed.emplace(more.begin(), std::ranges::find(more, longer.size(), &Match::end));
        agreed->erase(std::ranges::mismatch(*agreed, more).in1, agreed->end());
        found_.resize(known);
        found_count_ = count;
        if (agreed->empty() || job_.is_half_spent())
            return;
    }
    guesses_ = agreed ? agreed->size() : 0;
    if (agreed)
        found_.insert(found_.end(), agreed->begin(), agreed->end());
}

void MatchFinder::read(const Mark* marks, const Mark* stored) {
    TapeWalker(memory_, &matcher_.steps).walk(marks, stored, [&](Mark mark, const Mark*&) {
        if (mark.tag == selection_state_tag) {
            reading_.state = mark.position;
        } else if (mark.tag >= first_part_tag) {
            reading_.open = {mark.position, 0, mark.tag - first_part_tag, Stacks::empty};
        } else {
            Match match = std::exchange(reading_.open, std::nullopt).value_or(Match{SIZE_MAX, 0, 0, 0});
            match.end = mark.position;
            match.state = reading_.state;
            if (match.start > match.end || match.end > matcher_.length() ||
                match.part >= images_.parts().size())
                throw InvalidProgram{"a selected match has no start"};
            // A run from a checkpoint finds some again.
            if (++reading_.count > found_count_) {
                found_count_ = reading_.count;
                found_.push_back(match);
            }
        }
    });
}

std::optional<MatchFinder::Match> MatchFinder::take() {
    if (has_found())
        return found_[taken_++];
    found_.clear();
    taken_ = 0;
    return std::nullopt;
}

MatchFinder::Hold MatchFinder::find_hold(std::string_view text) {
    matcher_.extend(text, false);
    const std::size_t live = fallbacks_.prune(text, true);
    matcher_.tape.hand_over(live, *this);
    const std::size_t earliest = matcher_.earliest_needed();
    if (reading_.open && reading_.open->start <= earliest)
        return {reading_.open->start, "a selected match begins here"};
    if (live < matcher_.entries().size() &&
        matcher_.entries()[live].position == matcher_.bounds.begin + earliest)
        return hold_of(matcher_.entries()[live]);
    return {earliest,
            earliest < matcher_.log.farthest() ? "a text to bind begins here" : "a token begins here"};
}

std::optional<MatchFinder::Hold> MatchFinder::find_hold_of_marks() const {
    const std::span<const Backtrack> entries = matcher_.entries();
    if (!has_begun_ || oldest_live_ >= entries.size() ||
        static_cast<std::size_t>(matcher_.registers.tape - entries[oldest_live_].tape) * sizeof(Mark) <
            memory_.used() / 8)
        return std::nullopt;
    return hold_of(entries[oldest_live_]);
}

MatchFinder::Hold MatchFinder::hold_of(const Backtrack& entry) const {
    return {matcher_.offset_of(entry.position), describe_choice(entry) + " may still go back to here"};
}

std::string MatchFinder::describe_choice(const Backtrack& entry) const {
    const std::uint32_t fallback = driver_.code().instruction_at(entry.address);
    if (fallback == fail_address)
        return "a lookahead or an exception";
    const std::vector<Instruction>& all = code_.instructions;
    const auto choice = std::ranges::find_if(
        all, [&](const Instruction& each) { return each.op == Op::choice && each.target == fallback; });
    const std::vector<Label>& owners = code_.owners;
    const auto after = std::ranges::upper_bound(owners, choice - all.begin(), {}, &Label::address);
    const std::string what =
        fallback_of(driver_.code(), entry).op == Op::grown ? "left recursion" : "a choice";
    return after == owners.begin() ? what : what + " in the rule " + quote(after[-1].name);
}

void MatchFinder::let_go(std::size_t count) {
    matcher_.let_go(static_cast<std::uint32_t>(count));
    alive_at_ -= count;
    if (reading_.open)
        reading_.open->start -= count;
    if (stacks_.bytes_used() > 2 * stack_bytes_kept_) {
        matcher_.collect_stacks(reading_.state);
        stack_bytes_kept_ = stacks_.bytes_used();
    }
    checkpoint_ = {matcher_.save(), reading_};
}

} // namespace pegvm::vm
