#include <pegvm/records.hpp>

#include "vm/errors/messages.hpp"
#include "vm/parser/session.hpp"
#include "vm/parser/stream_buffer.hpp"
#include "vm/text/utf8.hpp"

#include <stdexcept>
#include <utility>

namespace pegvm {
namespace {

constexpr std::size_t npos = std::string_view::npos;
constexpr std::string_view blanks = " \t\r";
// More than a message shows of the text after an error.
constexpr std::size_t longest_excerpt = 256;
// A record that is longer is parsed again only once it has grown by a share, or waiting for it would be
// quadratic.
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
        : session(std::move(program), options_for(split, options)), buffer(longest_record(options.limits)),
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
        std::optional<Outcome> result = split_ == Split::lines ? next_line<Outcome>() : next_match<Outcome>();
        if (!result)
            return result;
        for (Error& error : result->errors)
            move_into_stream(error);
        if constexpr (std::is_same_v<Outcome, TreeResult>) {
            result->text_offset = buffer.offset();
            if (result->text.empty())
                result->text = buffer.unread();
        }
        return result;
    }

    std::string_view text() const {
        const std::string_view record = buffer.unread().substr(0, record_length_);
        return split_ == Split::lines ? without_line_ending(record) : record;
    }

    void restart(Source source) {
        buffer.restart(std::move(source));
        record_length_ = 0;
        skips_line_ = false;
    }

    vm::Session session;
    vm::StreamBuffer buffer;

private:
    void move_into_stream(Error& error) {
        const vm::Locator::Place start = buffer.place();
        // In a stream only LF ends a line.
        if (error.line > 1) {
            const vm::Locator::Place place =
                vm::StreamBuffer::place_after({}, buffer.unread().substr(0, error.offset));
            error.line = place.line;
            error.column = place.column;
        }
        if (error.line == 1 && start.column > 1) {
            error.column += start.column - 1;
            if (split_ == Split::each && !error.text_before.starts_with("..."))
                error.text_before.insert(0, "...");
        }
        error.line += start.line - 1;
        if (error.kind == Error::Kind::encoding)
            error.message =
                vm::encoding_message(buffer.unread()[error.offset], buffer.offset() + error.offset);
        error.offset += buffer.offset();
    }

    template <class Outcome>
    Outcome too_long() {
        skips_line_ = true;
        Outcome result;
        result.status = Status::limit_reached;
        const Error::Kind kind = longest_ < max_record ? Error::Kind::memory_limit : Error::Kind::size_limit;
        result.errors.push_back(
            vm::Locator(buffer.unread())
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
            if (line.find_first_not_of(blanks) != npos) {
                record_length_ = length;
                // Files that were joined may each have brought a byte-order mark.
                const std::size_t mark = line.size() - vm::without_byte_order_mark(line).size();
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

    bool wait_for_more() {
        const std::size_t had = buffer.unread().size(),
                          wanted = had + (had > longest_prompt_record ? had / 4 : 1);
        if (!buffer.read_more())
            return false;
        while (buffer.unread().size() < wanted && buffer.read_more()) {
        }
        return true;
    }

    template <class Outcome>
    std::optional<Outcome> next_match() {
        for (;;) {
            const std::string_view text = buffer.valid();
            if (buffer.unread().empty() && buffer.has_ended())
                return std::nullopt;
            const bool is_last = buffer.has_ended() && !buffer.is_spoilt();
            std::optional<Outcome> result;
            if (!text.empty())
                result =
                    session.parse<Outcome>({.text = text, .continues = !is_last, .needs_progress = true});
            if (result && result->length > 0) {
                record_length_ = result->length;
                return result;
            }
            if (!result && buffer.is_spoilt()) {
                result.emplace().status = Status::rejected;
                result->errors.push_back(vm::encoding_error(buffer.unread(), text.size()));
            }
            if (result && is_settled(result->errors.front().offset)) {
                const std::string_view first_line = buffer.unread().substr(0, buffer.unread().find('\n'));
                if (result->status == Status::rejected && first_line.find_first_not_of(blanks) == npos) {
                    buffer.skip_line(0);
                    continue;
                }
                record_length_ = result->errors.front().offset;
                skips_line_ = true;
                return result;
            }
            if (!wait_for_more())
                return too_long<Outcome>();
        }
    }

    // Whether enough has been read that the message for an error there is final.
    bool is_settled(std::size_t error_offset) const {
        const std::string_view rest = buffer.unread().substr(error_offset);
        return buffer.has_ended() || rest.size() >= longest_excerpt || rest.find('\n') != npos;
    }

    std::size_t longest_;
    Split split_;
    // What the next call consumes first. Until then, the latest result may point into it.
    std::size_t record_length_ = 0;
    bool skips_line_ = false;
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
    return state_->buffer.offset();
}

std::size_t RecordParser::line() const {
    return state_->buffer.place().line;
}

void RecordParser::restart(Source source) {
    state_->restart(std::move(source));
}

void RecordParser::cancel() {
    state_->session.cancel();
}

} // namespace pegvm
