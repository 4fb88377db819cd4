#include "vm/errors/messages.hpp"
#include "vm/stream/bad_record.hpp"
#include "vm/stream/prefix_splitter.hpp"
#include "vm/stream/rereading.hpp"

#include <utility>

namespace pegvm::vm {
namespace {

// `Split::each` for text, where lines tell what belongs to a bad record.
class EachSplitter final : public PrefixSplitter {
public:
    EachSplitter(Program program, const ParseOptions& options)
        : PrefixSplitter(std::move(program), options) {}

    Step next_record(Slot slot) override {
        if (bad_ && bad_->was_given)
            bad_.reset();
        while (!bad_ || !bad_->lines) {
            if (!bad_)
                if (const Step step = match(slot); !bad_)
                    return step;
            const std::optional<std::string_view> first_line = buffer.line_at(0);
            if (!first_line)
                return Step::needs_more;
            if (bad_->result.status == Status::rejected && Alphabet::is_blank(*first_line))
                bad_.reset();
            else
                begin_passing_over(*first_line);
            buffer.skip_line(0);
        }
        return !resynchronises() || pass_over(*bad_->lines) ? give_bad_record(slot) : Step::needs_more;
    }

    std::string_view text() const override {
        return has_given_bad() ? std::string_view(bad_->text).substr(0, bad_->length)
                               : buffer.unread().substr(0, record_length_);
    }
    std::size_t offset() const override { return has_given_bad() ? bad_->offset : buffer.offset(); }
    std::size_t line() override { return has_given_bad() ? bad_->first_line : buffer.place().line; }

    void restart() override {
        PrefixSplitter::restart();
        bad_.reset();
        rereading_ = {};
        cap_ = {};
    }

private:
    // A record that does not parse. Its lines are consumed without holding them all.
    struct Bad {
        Result result;
        std::optional<BadRecord> lines;
        bool was_given = false;
        std::size_t offset = 0;
        std::size_t first_line = 0;
        std::size_t last_line = 0;
        std::size_t next_line = 0;
        bool starts_line = false;
        // The part before the error, of a text that goes on a little.
        std::size_t length = 0;
        std::string text;
    };

    // The lines that a capped record may read. Those that start on one line share them.
    struct Cap {
        std::size_t line = 0;
        std::size_t end = 0;
        // While more may belong to it.
        std::optional<BadRecord> lines;
    };

    bool has_given_bad() const { return bad_ && bad_->was_given; }

    // Gives a record that has a length, or else makes it the bad one.
    Step match(Slot slot) {
        session.job.pass_to(buffer.offset());
        const bool is_capped = rereading_.is_capped(buffer.offset());
        const std::optional<std::size_t> most = is_capped ? cap() : std::string_view::npos;
        if (buffer.unread().empty() && buffer.has_ended())
            return Step::ended;
        if (!most || !parse_next(*most, slot))
            return Step::needs_more;
        record_length_ = slot->length;
        if (record_length_ == 0) {
            if (!is_capped && slot->status != Status::cancelled)
                charge_for_reach(*slot);
            bad_ = std::make_unique<Bad>(Bad{std::move(*slot)});
        } else {
            move_into_stream(slot->errors, true);
            describe_text(slot);
        }
        return Step::gave;
    }

    // Finds how far the bad record was read, within a factor of two. The error's place would not tell, and
    // the count of steps depends on the engine.
    void charge_for_reach(Result& result) {
        const std::string_view text = buffer.valid();
        std::size_t reach = Rereading::free_bytes;
        for (; reach < text.size(); reach *= 2) {
            const Result decided = session.parse<Result>({.text = session.alphabet().start_of(text, reach),
                                                          .continues = true,
                                                          .needs_progress = true,
                                                          .explains = false});
            if (decided.status == Status::cancelled)
                result = decided;
            if (decided.status != Status::needs_more)
                break;
        }
        rereading_.charge(buffer.offset(), reach);
    }

    // The bytes that a capped record may read, once they have come: what would be passed over, as far as
    // the buffer can hold it.
    std::optional<std::size_t> cap() {
        if (const std::size_t number = buffer.place().line; cap_.line != number) {
            const std::optional<std::string_view> first = buffer.line_at(0);
            if (!first)
                return std::nullopt;
            cap_ = {number, buffer.offset() + first->size(), BadRecord(*first, buffer.indentation())};
        }
        while (cap_.lines && cap_.lines->is_open()) {
            const std::optional<std::string_view> line = buffer.line_at(cap_.end - buffer.offset());
            if (!line)
                return std::nullopt;
            if (line->empty() || !cap_.lines->takes(*line))
                break;
            cap_.end += line->size();
        }
        cap_.lines.reset();
        return cap_.end - std::min(cap_.end, buffer.offset()) + Rereading::free_bytes;
    }

    void begin_passing_over(std::string_view first_line) {
        Bad& bad = *bad_;
        bad.length = bad.result.errors.front().offset;
        bad.text = buffer.unread().substr(0, bad.length + longest_excerpt);
        bad.offset = buffer.offset();
        bad.first_line = bad.last_line = buffer.place().line;
        bad.next_line = bad.first_line + 1;
        bad.starts_line = buffer.place().column - 1 <= buffer.indentation();
        bad.lines.emplace(first_line, buffer.indentation());
        move_into_stream(bad.result.errors, true);
        bad.result.errors.front().notes.push_back(note_at_start(""));
    }

    // Tells whether all its lines have come.
    bool pass_over(BadRecord& lines) {
        for (; lines.is_open(); ++bad_->next_line) {
            const std::optional<std::string_view> line = buffer.line_at(0);
            if (!line)
                return false;
            if (line->empty() || !lines.takes(*line))
                break;
            bad_->last_line = Alphabet::is_blank(*line) ? bad_->last_line : bad_->next_line;
            buffer.skip_line(0);
        }
        return true;
    }

    Step give_bad_record(Slot slot) {
        const std::string first = std::to_string(bad_->first_line), last = std::to_string(bad_->last_line);
        bad_->result.errors.front().notes.back().message =
            (last == first ? "line " + first + " was passed over"
                           : "lines " + first + " to " + last + " were passed over") +
            (bad_->starts_line ? "" : ", from here on");
        if (!resynchronises())
            bad_->result.errors.front().notes.pop_back();
        bad_->was_given = true;
        slot.set(std::move(bad_->result));
        describe_text(slot);
        if (TreeResult* tree = slot.tree())
            tree->text = bad_->text;
        return Step::gave;
    }

    std::unique_ptr<Bad> bad_;
    Rereading rereading_;
    Cap cap_;
};

} // namespace

std::unique_ptr<Splitter> make_each_splitter(Program program, const ParseOptions& options) {
    return std::make_unique<EachSplitter>(std::move(program), options);
}

} // namespace pegvm::vm
