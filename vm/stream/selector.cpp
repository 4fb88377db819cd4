#include "vm/stream/selector.hpp"

#include "vm/errors/messages.hpp"

namespace pegvm::vm {
namespace {

// An explanation that needs more text is tried at each new byte only up to this length.
constexpr std::size_t longest_explained_again = 1024;

} // namespace

Selector::Selector(Program program, const ParseOptions& options, const Pace& pace)
    : Splitter(std::move(program), options, max_input_size), pace_(pace) {
    // The marks of one slice must fit, however small the matches are.
    constexpr std::size_t memory_per_byte = 128, least_slice = 16;
    if (const std::uint64_t most = options.limits.max_memory; most != 0)
        pace_.slice = std::clamp<std::uint64_t>(most / memory_per_byte, least_slice, pace.slice);
}

Splitter::Step Selector::next(Slot slot) {
    progress_.latest_length = 0;
    for (Progress& now = progress_; !now.is_over;) {
        if (const std::optional<MatchFinder::Match> match = now.finder ? now.finder->take() : std::nullopt) {
            if (now.finder->has_guessed() && !stands(*match))
                continue;
            give_match(*match, slot);
            return Step::gave;
        }
        if (now.failure) {
            give_failure(std::move(*now.failure), slot);
            return Step::gave;
        }
        try {
            if (!go_on())
                return Step::needs_more;
        } catch (...) {
            now.failure = explain_exception();
        }
    }
    // The stream may go on after the document is over.
    origin_at(progress_.latest_start);
    buffer.consume_uncounted(buffer.unread().size());
    progress_.finder.reset();
    return Step::ended;
}

// Tells whether it got anywhere, as those that it calls do.
bool Selector::go_on() {
    switch (progress_.stage) {
    case Stage::finding: return find_more();
    case Stage::explaining: return explain();
    case Stage::checking_rest: return check_rest();
    case Stage::invalid_bytes: break;
    }
    return explain_encoding();
}

Result Selector::explain_exception() const {
    const MatchFinder* const finder = progress_.finder.get();
    const std::size_t reached = finder != nullptr ? finder->offset() : 0;
    Result result = session.job.result_of_exception(locator(), reached, reached);
    Error& error = result.errors.front();
    if (finder != nullptr && error.kind == Error::Kind::memory_limit)
        if (const std::optional<MatchFinder::Hold> hold = finder->find_hold_of_marks())
            error = locator().error(error.kind, hold->offset, error.message + ", since " + hold->cause);
    return result;
}

std::size_t Selector::most_held() const {
    const std::uint64_t chosen = session.job.options.limits.max_memory;
    const std::size_t most = max_input_size - 2 * pace_.slice;
    return chosen != 0 ? std::min<std::uint64_t>(chosen, most) : most;
}

void Selector::begin_finding() {
    progress_.finder = std::make_unique<MatchFinder>(session.job, session.images(),
                                                     buffer.has_ended() ? buffer.unread().size() : SIZE_MAX);
    progress_.next_release = pace_.least_release;
    progress_.lookbehind.emplace(progress_.finder->code());
}

bool Selector::is_time_to_let_go() const {
    // Letting go takes this much memory for each entry and cell, which deep nesting must repay in input.
    constexpr std::size_t bytes_per_part = 64, parts_for_free = 64;
    const Progress& now = progress_;
    if (!now.finder || now.finder->has_ended())
        return false;
    const std::size_t parts = std::max(now.finder->state_size(), parts_for_free) - parts_for_free;
    return now.searched > most_held() ||
           now.searched >= std::max(now.next_release, pace_.growth * parts * bytes_per_part);
}

bool Selector::find_more() {
    Progress& now = progress_;
    if (is_time_to_let_go() && !let_go())
        return true;
    const std::string_view valid = buffer.valid();
    const std::string_view text = session.alphabet().start_of(valid, now.searched + pace_.slice);
    const MatchFinder::Rest rest = text.size() < valid.size()   ? MatchFinder::Rest::more
                                   : buffer.has_invalid_bytes() ? MatchFinder::Rest::trouble
                                   : buffer.has_ended()         ? MatchFinder::Rest::nothing
                                                                : MatchFinder::Rest::more;
    if (text.size() == now.searched && rest == MatchFinder::Rest::more)
        return false;
    if (!now.finder)
        begin_finding();
    now.searched = text.size();
    session.job.resize(text.size());
    ++series_;
    const MatchFinder::Verdict verdict = now.finder->advance(text, rest);
    if (verdict == MatchFinder::Verdict::open)
        now.stage = rest == MatchFinder::Rest::trouble ? Stage::invalid_bytes : Stage::finding;
    else if (verdict == MatchFinder::Verdict::rejected || now.finder->code().has_reports)
        now.stage = Stage::explaining;
    else
        now.stage = Stage::checking_rest;
    return true;
}

MatchFinder::Hold Selector::find_hold(std::string_view text) {
    if (progress_.finder->code().has_reports)
        return {0, "the errors that the grammar recovers from are found in the input as a whole"};
    MatchFinder::Hold hold = progress_.finder->find_hold(text);
    const std::size_t reach = progress_.lookbehind ? progress_.lookbehind->reach(text, hold.offset) : 0;
    if (hold.offset - reach > text.size() - hold.offset)
        hold = {reach, "a regex may look behind as far as here"};
    hold.needed_from = reach;
    return hold;
}

// Tells whether the finder may go on at once.
bool Selector::let_go() {
    Progress& now = progress_;
    const std::string_view text = buffer.unread().substr(0, now.searched);
    const MatchFinder::Hold hold = find_hold(text);
    if (now.finder->has_found())
        return false;
    if (text.size() - hold.needed_from > most_held()) {
        const bool is_chosen = most_held() == session.job.options.limits.max_memory;
        now.failure = failure(Status::limit_reached,
                              locator().error(is_chosen ? Error::Kind::memory_limit : Error::Kind::size_limit,
                                              hold.offset,
                                              "the parse must hold more than " + std::to_string(most_held()) +
                                                  " bytes of the input, since " + hold.cause));
        return false;
    }
    if (hold.needed_from > 2 * pace_.margin && now.origin.offset + hold.needed_from >= pace_.least_release)
        drop(text, session.alphabet().start_of(text, hold.needed_from - 2 * pace_.margin).size());
    now.next_release = now.searched + std::max(pace_.least_step, pace_.growth * now.searched);
    return true;
}

// An opener's note is made while the text on both sides of it is there, which is up to a margin past `count`.
void Selector::drop(std::string_view text, std::size_t count) {
    Progress& now = progress_;
    const auto locate = [&](std::size_t offset) {
        Locator there = locator();
        there.skip_to(origin_at(now.origin.offset + offset));
        return there;
    };
    now.finder->note_openers(text, count, locate);
    const Origin rest = origin_at(now.origin.offset + count);
    now.finder->note_openers(text, count + pace_.margin, locate);
    now.finder->let_go(count);
    now.searched -= count;
    ++series_;
    move_on_to(rest);
}

void Selector::move_on_to(Origin rest) {
    buffer.consume_uncounted(rest.offset - progress_.origin.offset);
    progress_.origin = rest;
    session.job.pass_to(rest.offset);
    progress_.latest_start = std::max(progress_.latest_start, rest.offset);
}

// What follows a prefix must be UTF-8 too.
bool Selector::check_rest() {
    const std::string_view valid = buffer.valid();
    if (buffer.has_invalid_bytes()) {
        progress_.stage = Stage::invalid_bytes;
        return true;
    }
    progress_.is_over = buffer.has_ended();
    const std::size_t kept = progress_.is_over ? 0 : std::min(valid.size(), pace_.margin);
    const std::size_t count = session.alphabet().start_of(valid, valid.size() - kept).size();
    move_on_to(origin_at(progress_.origin.offset + count));
    return progress_.is_over || count > 0;
}

bool Selector::explain() {
    Progress& now = progress_;
    const bool has_reports = now.finder->code().has_reports;
    const std::optional<Located>& located = now.finder->located();
    const std::string_view text = buffer.valid();
    const std::size_t position = located ? located->mismatch.position : 0;
    const bool is_all = (buffer.has_ended() && !buffer.has_invalid_bytes()) || buffer.is_full() ||
                        text.size() - position > most_held() + longest_excerpt;
    if (!is_all && !buffer.has_invalid_bytes() && text.size() < now.next_explanation)
        return false;
    setting_ = {.origin = now.origin, .located = has_reports ? nullptr : &*located};
    session.job.resize(text.size());
    Result result =
        session.parse<Result>({.text = text, .continues = !is_all, .joins_job = true, .setting = &setting_});
    const bool needs_more = result.status == Status::needs_more;
    if (needs_more && buffer.has_invalid_bytes()) {
        now.stage = Stage::invalid_bytes;
        return true;
    }
    const std::size_t read = text.size() - position;
    now.next_explanation = text.size() + 1 + (read > longest_explained_again ? read / 4 : 0);
    if (needs_more || (result.status == Status::rejected && !is_all && !buffer.has_invalid_bytes() &&
                       !is_settled(result.errors.back(), text, now.origin.offset)))
        return false;
    if (result)
        now.stage = Stage::checking_rest;
    else
        now.failure = std::move(result);
    return true;
}

bool Selector::explain_encoding() {
    const std::string_view text = buffer.unread();
    const std::size_t offset = buffer.valid().size(), dropped = progress_.origin.offset;
    Error error =
        locator().error(Error::Kind::encoding, offset, encoding_message(text[offset], dropped + offset));
    if (buffer.was_ended() || buffer.is_full() || is_settled(error, text, dropped))
        progress_.failure = failure(Status::rejected, std::move(error));
    return progress_.failure.has_value();
}

// Offsets in rising order cost linear time.
const Origin& Selector::origin_at(std::size_t offset) {
    Origin& cursor = progress_.cursor;
    if (offset == cursor.offset)
        return cursor;
    if (offset < cursor.offset)
        cursor = progress_.origin;
    const std::string_view rest = buffer.unread().substr(cursor.offset - progress_.origin.offset);
    return cursor = origin_after(cursor, rest, offset - cursor.offset, session.alphabet());
}

Window Selector::window_for(const MatchFinder::Match& match, bool needs_place) {
    const std::size_t start = progress_.origin.offset + match.start;
    setting_ = {needs_place ? origin_at(start) : Origin{start}, session.images().parts()[match.part].get(),
                match.start, progress_.finder->state_at(match)};
    return {.text = buffer.unread().substr(match.start, progress_.searched - match.start),
            .explains = false,
            .joins_job = true,
            .series = series_,
            .setting = &setting_};
}

// A match that was found by guessing may need the byte after it, which never came.
bool Selector::stands(const MatchFinder::Match& match) {
    const TreeResult result = session.parse<TreeResult>(window_for(match, false));
    return result && result.length == match.end - match.start;
}

void Selector::give_match(const MatchFinder::Match& match, Slot slot) {
    progress_.latest_start = progress_.origin.offset + match.start;
    progress_.latest_length = match.end - match.start;
    if (slot.wants_verdict_only())
        return slot.set({Status::matched, progress_.latest_length});
    const Window window =
        window_for(match, slot.tree() != nullptr || Counting(session.job.options.positions).needs_index());
    slot.parse(session, window);
    if (slot->errors.empty() && (!*slot || slot->length != progress_.latest_length))
        slot.set(failure(Status::rejected,
                         {.kind = Error::Kind::grammar,
                          .offset = progress_.latest_start,
                          .message = InvalidProgram("its forms disagree on a selected match").what()}));
    for (Error& error : slot->errors)
        error = locator().error(error.kind, error.offset - progress_.origin.offset, std::move(error.message));
    if (TreeResult* tree = slot.tree()) {
        tree->text = window.text;
        tree->text_offset = progress_.latest_start;
        tree->text_is_bytes = session.alphabet().is_bytes;
        tree->origin = &setting_.origin;
    }
}

void Selector::give_failure(Result failure, Slot slot) {
    progress_.is_over = true;
    progress_.latest_start = failure.errors.front().offset;
    setting_.origin = origin_at(progress_.latest_start);
    slot.set(std::move(failure));
    if (TreeResult* tree = slot.tree()) {
        tree->text = buffer.valid().substr(progress_.latest_start - progress_.origin.offset);
        tree->text_offset = progress_.latest_start;
        tree->text_is_bytes = session.alphabet().is_bytes;
        tree->origin = &setting_.origin;
    }
}

std::string_view Selector::text() const {
    return progress_.latest_length == 0
               ? std::string_view()
               : buffer.unread().substr(progress_.latest_start - progress_.origin.offset,
                                        progress_.latest_length);
}

std::size_t Selector::line() {
    return origin_at(progress_.latest_start).line;
}

void Selector::restart() {
    Splitter::restart();
    progress_ = {};
}

void Selector::rest() {
    if (progress_.finder)
        progress_.finder->rest();
    Splitter::rest();
}

} // namespace pegvm::vm
