#include "vm/stream/prefix_splitter.hpp"

#include "vm/errors/messages.hpp"

namespace pegvm::vm {
namespace {

constexpr std::size_t longest_character = 4;
// A record is parsed again when a recogniser is done with it. If that was not enough this many times, a long
// one must first grow by a share.
constexpr std::size_t prompt_tries = 8;
constexpr std::size_t longest_prompt_record = 1 << 14;

ParseOptions for_prefixes(ParseOptions options) {
    options.prefix = true;
    return options;
}

} // namespace

PrefixSplitter::PrefixSplitter(Program program, const ParseOptions& options)
    : RecordSplitter(std::move(program), for_prefixes(options)) {}

Splitter::Step PrefixSplitter::next(Slot slot) {
    buffer.consume(std::exchange(record_length_, 0));
    if (has_stopped_) {
        buffer.consume(buffer.unread().size());
        return Step::ended;
    }
    const Step step = next_record(slot);
    if (step == Step::gave && !slot->errors.empty() && !resynchronises()) [[unlikely]] {
        has_stopped_ = true;
        slot->errors.back().message += "; nothing after this record is read";
    }
    return step;
}

void PrefixSplitter::restart() {
    Splitter::restart();
    record_length_ = 0;
    wait_.reset();
    has_stopped_ = false;
}

bool PrefixSplitter::resynchronises() const {
    return session.images().get({Purpose::recognize, Mode::prefix}).image.match.resynchronises;
}

bool PrefixSplitter::parse_next(std::size_t most, Slot slot, bool explains) {
    if (!is_worth_parsing(most) || !match_within(most, slot, explains))
        return false;
    wait_.reset();
    return true;
}

// An error was explained with whole characters only, so the first bytes of the next do not settle it.
bool PrefixSplitter::is_final(const Error& error) {
    const std::string_view valid = buffer.valid();
    return is_settled(error, buffer.has_invalid_bytes() ? buffer.unread() : valid, 0);
}

bool PrefixSplitter::is_worth_parsing(std::size_t most) {
    if (!wait_ || buffer.has_ended() || buffer.is_full())
        return true;
    const std::size_t has = buffer.unread().size();
    // There may have been no text to parse.
    if (has == wait_->had || wait_->had < longest_character)
        return has > wait_->had;
    if (wait_->tries >= prompt_tries && wait_->had > longest_prompt_record)
        return has > wait_->had + wait_->had / 4;
    if (wait_->unsettled)
        return is_final(*wait_->unsettled);
    const std::string_view text = buffer.valid();
    return buffer.has_invalid_bytes() || text.size() > most || session.may_decide(text);
}

bool PrefixSplitter::match_within(std::size_t most, Slot slot, bool explains) {
    const std::string_view text = session.alphabet().start_of(buffer.valid(), most);
    const bool is_cut = text.size() < buffer.valid().size(),
               is_invalid = !is_cut && buffer.has_invalid_bytes();
    const bool is_last = buffer.has_ended() && !is_cut && !is_invalid;
    bool is_decided = !text.empty() && slot.parse(session, {.text = text,
                                                            .continues = !is_last,
                                                            .needs_progress = true,
                                                            .explains = explains,
                                                            .series = buffer.offset() + text.size()});
    // Invalid bytes in a line are no reason to lose a record that ends before that line.
    if (!is_decided && is_invalid && text.ends_with('\n'))
        is_decided = slot.parse(session, {.text = text, .needs_progress = true, .explains = false}) &&
                     (!slot->errors.empty() || slot->length > 0);
    if (is_decided && (slot->length > 0 || !explains))
        return true;
    if (!is_decided && (is_cut || is_invalid)) {
        const char* const overrun = "this record does not end with its own lines, and lies within a bad one";
        slot.set(failure(Status::rejected,
                         is_invalid
                             ? encoding_error(buffer.unread(), text.size())
                             : Locator(text, session.alphabet()).error(Error::Kind::syntax, 0, overrun)));
        is_decided = true;
    }
    if (is_decided && (is_cut || buffer.has_ended() || buffer.is_full() || is_final(slot->errors.front())))
        return true;
    if (buffer.is_full())
        slot.set(too_long());
    wait_ = Wait{buffer.unread().size(), wait_ ? wait_->tries + 1 : 0,
                 is_decided ? std::make_unique<Error>(slot->errors.front()) : nullptr};
    return buffer.is_full();
}

} // namespace pegvm::vm
