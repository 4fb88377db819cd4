#include <pegvm/records.hpp>

#include "vm/errors/messages.hpp"
#include "vm/parser/bad_record.hpp"
#include "vm/parser/rereading.hpp"
#include "vm/parser/session.hpp"
#include "vm/parser/stream_buffer.hpp"
#include "vm/text/utf8.hpp"

#include <stdexcept>
#include <utility>

namespace pegvm {
namespace {

constexpr std::size_t longest_character = 4;
constexpr std::size_t npos = std::string_view::npos;
// More than a message shows of the text after an error.
constexpr std::size_t longest_excerpt = 256;
// A record is parsed again when a recogniser is done with it. If that was not enough this many times, a long
// one must first grow by a share.
constexpr std::size_t prompt_tries = 8;
constexpr std::size_t longest_prompt_record = 1 << 14;

// The buffer doubles, and must stay within the largest input.
constexpr std::size_t max_record = max_input_size / 2;

std::size_t longest_record(const Limits& limits) {
    return limits.max_memory != 0 ? std::min<std::uint64_t>(limits.max_memory, max_record) : max_record;
}

std::string_view without_line_ending(std::string_view line) {
    line.remove_suffix(line.ends_with('\n') ? 1 : 0);
    line.remove_suffix(line.ends_with('\r') ? 1 : 0);
    return line;
}

// At most that many bytes of valid text, in whole characters.
std::string_view start_of(std::string_view text, std::size_t most, bool is_bytes) {
    while (!is_bytes && most < text.size() && vm::is_continuation(vm::bytes_of(text)[most]))
        --most;
    return text.substr(0, most);
}

std::size_t last_offset_of(const Error& error) {
    std::size_t last = error.offset;
    for (const Error::Note& note : error.notes)
        last = std::max(last, note.offset);
    return last;
}

ParseOptions options_for(Split split, ParseOptions options) {
    if (split == Split::each && options.recover)
        throw std::invalid_argument(
            "--recover needs to know where a record ends, so it cannot go with --each");
    options.prefix = options.prefix || split == Split::each;
    return options;
}

} // namespace

class RecordParser::State {
public:
    State(Program program, Split split, const ParseOptions& options)
        : session(std::move(program), options_for(split, options)),
          buffer(longest_record(options.limits), session.input_is_bytes()),
          longest_(longest_record(options.limits)), split_(split) {
        session.treat_as_stream();
    }

    template <class Outcome>
    std::optional<Outcome> next() {
        if (std::exchange(skips_line_, false))
            buffer.skip_line(record_length_);
        else
            buffer.consume(record_length_);
        record_length_ = 0;
        passed_.reset();
        std::optional<Outcome> result = split_ == Split::lines ? next_line<Outcome>() : next_match<Outcome>();
        if (!result)
            return result;
        for (Error& error : result->errors)
            move_into_stream(error);
        if (split_ == Split::each && record_length_ == 0)
            pass_over(result->errors.front());
        if constexpr (std::is_same_v<Outcome, TreeResult>) {
            result->text_offset = offset();
            result->text_is_bytes = session.input_is_bytes();
            if (passed_)
                result->text = passed_->text;
            else if (result->text.empty())
                result->text = buffer.unread();
        }
        return result;
    }

    std::size_t offset() const { return passed_ ? passed_->offset : buffer.offset(); }
    std::size_t line() { return passed_ ? passed_->line : buffer.place().line; }

    std::string_view text() const {
        if (passed_)
            return std::string_view(passed_->text).substr(0, passed_->length);
        const std::string_view record = buffer.unread().substr(0, record_length_);
        return split_ == Split::lines ? without_line_ending(record) : record;
    }

    void restart(Source source) {
        buffer.restart(std::move(source));
        record_length_ = 0;
        skips_line_ = false;
        passed_.reset();
        rereading_ = {};
        rationed_line_ = 0;
    }

    vm::Session session;
    vm::StreamBuffer buffer;

private:
    void move_into_stream(Error& error) {
        if (error.kind == Error::Kind::encoding)
            error.message =
                vm::encoding_message(buffer.unread()[error.offset], buffer.offset() + error.offset);
        move_place_into_stream(error);
        for (Error::Note& note : error.notes)
            move_place_into_stream(note);
    }

    // For an error or a note.
    void move_place_into_stream(auto& error) {
        const vm::Locator::Place start = buffer.place();
        // In a stream only LF ends a line.
        if (error.line > 1) {
            const vm::Locator::Place place = buffer.place_after({}, buffer.unread().substr(0, error.offset));
            error.line = place.line;
            error.column = place.column;
        }
        if (error.line == 1 && start.column > 1) {
            error.column += start.column - 1;
            if (split_ == Split::each && !error.text_before.starts_with("..."))
                error.text_before.insert(0, "...");
        }
        error.line += start.line - 1;
        error.offset += buffer.offset();
    }

    template <class Outcome>
    Outcome too_long() {
        skips_line_ = split_ == Split::lines;
        Outcome result;
        result.status = Status::limit_reached;
        const Error::Kind kind = longest_ < max_record ? Error::Kind::memory_limit : Error::Kind::size_limit;
        result.errors.push_back(
            vm::Locator(buffer.unread(), session.input_is_bytes())
                .error(kind, 0, "the record is longer than " + std::to_string(longest_) + " bytes"));
        return result;
    }

    template <class Outcome>
    std::optional<Outcome> next_line() {
        for (std::size_t searched = 0;;) {
            const std::size_t end = buffer.unread().find('\n', searched);
            searched = buffer.unread().size();
            if (end == npos && buffer.read_more())
                continue;
            const std::string_view line = buffer.unread().substr(0, end);
            if (line.size() > longest_)
                return too_long<Outcome>();
            const std::size_t length = line.size() + (end == npos ? 0 : 1);
            if (!vm::is_blank(line)) {
                record_length_ = length;
                // Files that were joined may each have brought a byte-order mark.
                const std::size_t mark =
                    line.size() - vm::without_byte_order_mark(line, session.input_is_bytes()).size();
                buffer.consume(mark);
                record_length_ -= mark;
                return session.parse_document<Outcome>(text());
            }
            buffer.consume(length);
            if (end == npos)
                return std::nullopt;
            searched = 0;
        }
    }

    // Reads until parsing again is worth its cost, and tells whether there was room.
    bool wait_for_more(const Error* unsettled, std::size_t most, std::size_t tries) {
        const std::size_t had = buffer.unread().size();
        const auto is_enough = [&] {
            // There may have been no text to parse.
            if (had < longest_character)
                return true;
            if (tries >= prompt_tries && had > longest_prompt_record)
                return buffer.unread().size() > had + had / 4;
            if (unsettled != nullptr)
                return is_settled(*unsettled);
            const std::string_view text = buffer.valid();
            return buffer.is_spoilt() || text.size() > most || session.may_decide(text);
        };
        if (!buffer.read_more())
            return false;
        while (!buffer.has_ended() && !is_enough() && buffer.read_more()) {
        }
        return true;
    }

    template <class Outcome>
    std::optional<Outcome> next_match() {
        for (;;) {
            const bool is_rationed = rereading_.is_rationed(buffer.offset());
            std::optional<Outcome> result = match_within<Outcome>(is_rationed ? ration() : npos);
            if (!result || result->length > 0) {
                record_length_ = result ? result->length : 0;
                return result;
            }
            if (!is_rationed && result->status != Status::cancelled)
                charge_for_reach(*result);
            if (result->status != Status::rejected || !vm::is_blank(buffer.line_at(0)))
                return result;
            buffer.skip_line(0);
        }
    }

    // Gives up on a record that is not decided by its first `most` bytes.
    template <class Outcome>
    std::optional<Outcome> match_within(std::size_t most) {
        for (std::size_t tries = 0;; ++tries) {
            if (buffer.unread().empty() && buffer.has_ended())
                return std::nullopt;
            const std::string_view text = start_of(buffer.valid(), most, session.input_is_bytes());
            const bool is_cut = text.size() < buffer.valid().size(),
                       is_spoilt = !is_cut && buffer.is_spoilt();
            const bool is_last = buffer.has_ended() && !is_cut && !is_spoilt;
            std::optional<Outcome> result;
            if (!text.empty())
                result =
                    session.parse<Outcome>({.text = text, .continues = !is_last, .needs_progress = true});
            // Bytes that spoil a line are no reason to lose a record that ends before it.
            if (!result && is_spoilt && text.ends_with('\n')) {
                result = session.parse<Outcome>({.text = text, .needs_progress = true, .explains = false});
                if (result && result->errors.empty() && result->length == 0)
                    result.reset();
            }
            if (result && result->length > 0)
                return result;
            if (!result && (is_cut || is_spoilt)) {
                result.emplace().status = Status::rejected;
                result->errors.push_back(
                    is_spoilt
                        ? vm::encoding_error(buffer.unread(), text.size())
                        : vm::Locator(text, session.input_is_bytes())
                              .error(
                                  Error::Kind::syntax, 0,
                                  "this record does not end with its own lines, and lies within a bad one"));
            }
            if (result && (is_cut || is_settled(result->errors.front())))
                return result;
            if (!wait_for_more(result ? &result->errors.front() : nullptr, most, tries))
                return too_long<Outcome>();
        }
    }

    // Whether enough has been read that the error's message is final. A note may depend on the next token.
    bool is_settled(const Error& error) const {
        const std::string_view rest = buffer.unread().substr(last_offset_of(error));
        if (!error.notes.empty() && vm::is_blank(rest))
            return buffer.has_ended() || buffer.is_full();
        return buffer.has_ended() || rest.size() >= longest_excerpt || rest.find('\n') != npos;
    }

    // Finds how far the bad record was read, within a factor of two. The error's place would not tell, and
    // the count of steps depends on the engine.
    void charge_for_reach(Result& result) {
        const std::string_view text = buffer.valid();
        std::size_t reach = vm::Rereading::free_bytes;
        for (; reach < text.size(); reach *= 2) {
            const std::optional<Result> decided =
                session.parse<Result>({.text = start_of(text, reach, session.input_is_bytes()),
                                       .continues = true,
                                       .needs_progress = true,
                                       .explains = false});
            if (decided && decided->status == Status::cancelled)
                result = *decided;
            if (decided)
                break;
        }
        rereading_.charge(buffer.offset(), reach);
    }

    // The bytes that a rationed record may read. Those on one line share an end, so it is found once.
    std::size_t ration() {
        if (const std::size_t number = buffer.place().line; std::exchange(rationed_line_, number) != number)
            ration_end_ = buffer.offset() + size_of_own_lines();
        return ration_end_ - std::min(ration_end_, buffer.offset()) + vm::Rereading::free_bytes;
    }

    // What `pass_over` would take, as far as the buffer can hold it.
    std::size_t size_of_own_lines() {
        std::size_t size = buffer.line_at(0).size();
        vm::BadRecord record(buffer.line_at(0), buffer.indentation());
        while (record.is_open()) {
            const std::string_view line = buffer.line_at(size);
            if (line.empty() || !record.takes(line))
                break;
            size += line.size();
        }
        return size;
    }

    // Consumes the lines of a bad record, without holding them all, and adds a note that says which they
    // were.
    void pass_over(Error& error) {
        const std::string_view first_line = buffer.line_at(0);
        const std::size_t first = buffer.place().line, length = error.offset - buffer.offset();
        const bool is_whole = buffer.place().column - 1 <= buffer.indentation();
        passed_ = {buffer.offset(), first, length,
                   std::string(buffer.unread().substr(0, length + longest_excerpt))};
        Error::Note note = vm::Locator(buffer.unread(), session.input_is_bytes()).note(0, "");
        move_place_into_stream(note);
        vm::BadRecord record(first_line, buffer.indentation());
        buffer.skip_line(0);
        std::size_t last = first;
        for (std::size_t number = first + 1; record.is_open(); ++number) {
            const std::string_view line = buffer.line_at(0);
            if (line.empty() || !record.takes(line))
                break;
            last = vm::is_blank(line) ? last : number;
            buffer.skip_line(0);
        }
        note.message = last == first ? "line " + std::to_string(first) + " was passed over"
                                     : "lines " + std::to_string(first) + " to " + std::to_string(last) +
                                           " were passed over";
        note.message += is_whole ? "" : ", from here on";
        error.notes.push_back(std::move(note));
    }

    // The latest record, if its lines have left the buffer.
    struct Passed {
        std::size_t offset;
        std::size_t line;
        // The part before the error, of a text that goes on a little.
        std::size_t length;
        std::string text;
    };

    std::size_t longest_;
    Split split_;
    // What the next call consumes first. Until then, the latest result may point into it.
    std::size_t record_length_ = 0;
    bool skips_line_ = false;
    std::optional<Passed> passed_;
    vm::Rereading rereading_;
    std::size_t rationed_line_ = 0;
    std::size_t ration_end_ = 0;
};

RecordParser::RecordParser(Program program, Split split, Source source, const ParseOptions& options)
    : state_(std::make_unique<State>(std::move(program), split, options)) {
    restart(std::move(source));
}
RecordParser::RecordParser(RecordParser&&) noexcept = default;
RecordParser& RecordParser::operator=(RecordParser&&) noexcept = default;
RecordParser::~RecordParser() = default;

std::optional<Result> RecordParser::recognize() {
    return state_->next<Result>();
}

std::optional<TreeResult> RecordParser::parse_tree() {
    return state_->next<TreeResult>();
}

std::optional<ValueResult> RecordParser::parse_value() {
    return state_->next<ValueResult>();
}

std::string_view RecordParser::text() const {
    return state_->text();
}

std::size_t RecordParser::offset() const {
    return state_->offset();
}

std::size_t RecordParser::line() const {
    return state_->line();
}

void RecordParser::restart(Source source) {
    state_->restart(std::move(source));
}

void RecordParser::cancel() {
    state_->session.cancel();
}

} // namespace pegvm
