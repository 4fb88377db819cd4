#pragma once

#include "vm/errors/locator.hpp"
#include "vm/support/buffer.hpp"

#include <optional>
#include <span>

namespace pegvm::vm {

// The part of a stream that has come and is not yet consumed.
class StreamBuffer {
public:
    // No more than one byte over `most_bytes` is shown, however much has come.
    StreamBuffer(std::size_t most_bytes, Alphabet alphabet) : most_bytes_(most_bytes), alphabet_(alphabet) {
        restart();
    }

    void restart();

    // Gives room for at least that many bytes, of which `add` then says how many were written. Both end the
    // life of views. Throws std::bad_alloc.
    std::span<char> room(std::size_t least);
    void add(std::size_t count);
    void end();
    // Gives back the memory that is not in use, if it is much.
    void shrink();

    std::string_view unread() const {
        return {bytes_.data() + start_, began_ ? std::min(held(), most_bytes_ + 1) : 0};
    }
    // The start of `unread` that is whole, valid characters.
    std::string_view valid();
    // Whether `valid` stops at bytes that no more input could mend.
    bool has_invalid_bytes() const {
        const std::size_t left = start_ + unread().size() - valid_end_;
        return left > 0 && (has_ended() || left >= 4);
    }
    bool was_ended() const { return ended_; }
    // These tell why `unread` will not grow.
    bool has_ended() const { return ended_ && !is_full(); }
    bool is_full() const { return began_ && held() > most_bytes_; }

    void consume(std::size_t count) { start_ += count; }
    // The same, for a caller that never asks for a `place`.
    void consume_uncounted(std::size_t count) { counted_ = start_ += count; }
    // Consumes up to and including the next LF from `from` on, even if that has yet to come.
    void skip_line(std::size_t from);

    // The line at `from` in `unread`, with its LF, or nothing until it is whole. It is cut short where it
    // would fill the buffer, and is empty at the end.
    std::optional<std::string_view> line_at(std::size_t from);

    // Where `unread` starts in the stream.
    std::size_t offset() const { return dropped_ + start_; }
    Locator::Place place();
    // Of the line that `unread` starts on. As much of it as is left must have come.
    std::size_t indentation();
    Locator::Place place_after(Locator::Place start, std::string_view passed) const;

private:
    std::size_t held() const { return bytes_.size() - start_; }
    void drop_consumed();
    void pass_byte_order_mark();

    std::size_t most_bytes_;
    Alphabet alphabet_;
    MemoryBudget unlimited_;
    Buffer<char> bytes_{unlimited_};
    std::size_t start_ = 0;
    std::size_t valid_end_ = 0;
    bool ended_ = false;
    // The first bytes are held back until it is clear whether they are a byte-order mark.
    bool began_ = false;
    bool skips_line_ = false;
    // Offsets in the stream between which there is no LF.
    std::size_t searched_from_ = 0;
    std::size_t searched_to_ = 0;
    // Bytes that came before those in the buffer, and the place at `counted_` in it.
    std::size_t dropped_ = 0;
    std::size_t counted_ = 0;
    Locator::Place place_;
    // The spaces and tabs that begin the line of `place_`, as far as that.
    std::size_t indented_ = 0;
};

} // namespace pegvm::vm
