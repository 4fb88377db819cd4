#pragma once

#include "vm/errors/locator.hpp"
#include "vm/support/buffer.hpp"

#include <pegvm/records.hpp>

namespace pegvm::vm {

// The part of a stream that has been read and not yet consumed.
class StreamBuffer {
public:
    // No more than about `most_bytes` are ever held.
    StreamBuffer(std::size_t most_bytes, bool is_bytes) : most_bytes_(most_bytes), is_bytes_(is_bytes) {}

    void restart(Source source);

    std::string_view unread() const { return {bytes_.data() + start_, bytes_.size() - start_}; }
    // The start of `unread` that is whole, valid characters.
    std::string_view valid();
    // Whether `valid` stops at bytes that no more input could mend.
    bool is_spoilt() const {
        return valid_end_ < bytes_.size() && (ended_ || bytes_.size() - valid_end_ >= 4);
    }
    bool has_ended() const { return ended_; }
    bool is_full() const { return unread().size() > most_bytes_; }

    // Adds to `unread`, unless the stream has ended or the buffer is full. Views of it become invalid.
    bool read_more();
    void consume(std::size_t count);
    // Consumes up to and including the next LF from `from` on, without holding all of it.
    void skip_line(std::size_t from);

    // Reads until the line at `from` in `unread` is whole, and gives it with its LF. It is cut short where it
    // would fill the buffer, and is empty at the end.
    std::string_view line_at(std::size_t from);

    // Where `unread` starts in the stream.
    std::size_t offset() const { return dropped_ + start_; }
    Locator::Place place();
    // Of the line that `unread` starts on. As much of it as is left must have been read.
    std::size_t indentation();
    Locator::Place place_after(Locator::Place start, std::string_view passed) const;

private:
    std::size_t most_bytes_;
    // Each byte is a character, and none is a byte-order mark.
    bool is_bytes_;
    Source source_;
    MemoryBudget unlimited_;
    Buffer<char> bytes_{unlimited_};
    std::size_t start_ = 0;
    std::size_t valid_end_ = 0;
    bool ended_ = false;
    bool began_ = false;
    // Bytes that came before those in the buffer, and the place at `counted_` in it.
    std::size_t dropped_ = 0;
    std::size_t counted_ = 0;
    Locator::Place place_;
    // The spaces and tabs that begin the line of `place_`, as far as that.
    std::size_t indented_ = 0;
};

} // namespace pegvm::vm
