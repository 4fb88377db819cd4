#include "vm/stream/prefix_splitter.hpp"

namespace pegvm::vm {
namespace {

// `Split::each` for bytes, which have neither lines nor spaces. A bad record is reported at once, and the
// next is then looked for from its second byte on.
class FrameSplitter final : public PrefixSplitter {
public:
    FrameSplitter(Program program, const ParseOptions& options)
        : PrefixSplitter(std::move(program), options) {}

    std::string_view text() const override {
        return buffer.unread().substr(0, std::min(text_length_, buffer.unread().size()));
    }
    std::size_t offset() const override { return buffer.offset(); }
    std::size_t line() override { return buffer.place().line; }
    void restart() override {
        PrefixSplitter::restart();
        text_length_ = 0;
        is_searching_ = false;
    }

private:
    Step next_record(Slot slot) override {
        for (text_length_ = 0;; buffer.consume(1)) {
            session.job.pass_to(buffer.offset());
            if (buffer.unread().empty() && buffer.has_ended())
                return Step::ended;
            if (!parse_next(std::string_view::npos, slot, !is_searching_))
                return Step::needs_more;
            if (slot->length > 0 || !is_searching_ || slot->status == Status::cancelled)
                break;
        }
        is_searching_ = slot->length == 0;
        text_length_ = is_searching_ ? slot->errors.front().offset : slot->length;
        record_length_ = is_searching_ ? 1 : slot->length;
        if (!slot->errors.empty())
            move_into_stream(slot->errors, false);
        if (is_searching_ && resynchronises())
            slot->errors.front().notes.push_back(
                note_at_start("the bytes from here to the next record that matches are passed over"));
        describe_text(slot);
        return Step::gave;
    }

    std::size_t text_length_ = 0;
    // The bytes at hand belong to a bad record that has been reported.
    bool is_searching_ = false;
};

} // namespace

std::unique_ptr<Splitter> make_frame_splitter(Program program, const ParseOptions& options) {
    return std::make_unique<FrameSplitter>(std::move(program), options);
}

} // namespace pegvm::vm
