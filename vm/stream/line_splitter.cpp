#include "vm/stream/bad_record.hpp"
#include "vm/stream/record_splitter.hpp"
#include "vm/text/utf8.hpp"

#include <utility>

namespace pegvm::vm {
namespace {

class LineSplitter final : public RecordSplitter {
public:
    LineSplitter(Program program, const ParseOptions& options)
        : RecordSplitter(std::move(program), options) {}

    Step next(Slot slot) override {
        if (std::exchange(skips_line_, false))
            buffer.skip_line(0);
        for (buffer.consume(std::exchange(record_length_, 0));;) {
            const std::optional<std::string_view> line = buffer.line_at(0);
            if (!line || line->empty())
                return line ? Step::ended : Step::needs_more;
            skips_line_ = line->size() - (line->ends_with('\n') ? 1 : 0) > longest_record();
            if (!skips_line_ && Alphabet::is_blank(*line)) {
                buffer.consume(line->size());
                continue;
            }
            if (skips_line_)
                slot.set(too_long());
            else
                parse(*line, slot);
            if (!slot->errors.empty())
                move_into_stream(slot->errors, false);
            describe_text(slot);
            return Step::gave;
        }
    }

    std::string_view text() const override {
        std::string_view line = buffer.unread().substr(0, record_length_);
        line.remove_suffix(line.ends_with('\n') ? 1 : 0);
        line.remove_suffix(line.ends_with('\r') ? 1 : 0);
        return line;
    }
    std::size_t offset() const override { return buffer.offset(); }
    std::size_t line() override { return buffer.place().line; }

    void restart() override {
        Splitter::restart();
        record_length_ = 0;
        skips_line_ = false;
    }

private:
    void parse(std::string_view line, Slot slot) {
        // Files that were joined may each have brought a byte-order mark.
        record_length_ = session.alphabet().without_byte_order_mark(line).size();
        buffer.consume(line.size() - record_length_);
        session.job.pass_to(buffer.offset());
        slot.parse_document(session, text());
    }

    bool skips_line_ = false;
};

} // namespace

std::unique_ptr<Splitter> make_line_splitter(Program program, const ParseOptions& options) {
    return std::make_unique<LineSplitter>(std::move(program), options);
}

} // namespace pegvm::vm
