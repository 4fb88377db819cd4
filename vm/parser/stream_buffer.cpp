#include "vm/parser/stream_buffer.hpp"

#include "vm/text/utf8.hpp"

#include <utility>

namespace pegvm::vm {
namespace {

constexpr std::size_t least_read = 1 << 16;

std::size_t count_indentation(std::string_view text) {
    return std::min(text.find_first_not_of(" \t"), text.size());
}

} // namespace

void StreamBuffer::restart(Source source) {
    source_ = std::move(source);
    bytes_.clear();
    start_ = valid_end_ = dropped_ = counted_ = indented_ = 0;
    ended_ = false;
    began_ = is_bytes_;
    place_ = {};
}

std::string_view StreamBuffer::valid() {
    valid_end_ = std::max(valid_end_, start_);
    const std::string_view unchecked(bytes_.data() + valid_end_, bytes_.size() - valid_end_);
    valid_end_ += is_bytes_ ? unchecked.size() : std::min(find_invalid_utf8(unchecked), unchecked.size());
    return unread().substr(0, valid_end_ - start_);
}

Locator::Place StreamBuffer::place_after(Locator::Place start, std::string_view passed) const {
    if (const std::size_t lines = count_bytes(passed, [](std::uint8_t byte) { return byte == '\n'; })) {
        start = {start.line + lines, 1};
        passed.remove_prefix(passed.rfind('\n') + 1);
    }
    return {start.line, start.column + count_characters(passed, is_bytes_)};
}

Locator::Place StreamBuffer::place() {
    const std::string_view passed(bytes_.data() + counted_, start_ - counted_);
    if (const std::size_t line_end = passed.rfind('\n'); line_end != std::string_view::npos)
        indented_ = count_indentation(passed.substr(line_end + 1));
    else if (indented_ == place_.column - 1)
        indented_ += count_indentation(passed);
    place_ = place_after(place_, passed);
    counted_ = start_;
    return place_;
}

std::size_t StreamBuffer::indentation() {
    const std::size_t before = place().column - 1;
    return indented_ + (indented_ == before ? count_indentation(unread()) : 0);
}

std::string_view StreamBuffer::line_at(std::size_t from) {
    for (std::size_t searched = from;;) {
        const std::string_view held = unread().substr(0, most_bytes_);
        if (const std::size_t end = held.find('\n', searched); end != std::string_view::npos)
            return held.substr(from, end + 1 - from);
        searched = held.size();
        if (!read_more())
            return held.substr(from);
    }
}

bool StreamBuffer::read_more() {
    if (ended_ || is_full())
        return false;
    place();
    const std::string_view kept = unread();
    if (start_ > 0)
        std::memmove(bytes_.data(), kept.data(), kept.size());
    dropped_ += start_;
    valid_end_ -= std::min(valid_end_, start_);
    start_ = counted_ = 0;
    bytes_.resize(kept.size());
    // The stream's first bytes are held back until it is clear whether they are a byte-order mark.
    do {
        bytes_.reserve(bytes_.size() + least_read);
        const std::size_t count = source_({bytes_.end(), bytes_.capacity() - bytes_.size()});
        bytes_.resize(bytes_.size() + count);
        ended_ = count == 0;
    } while (!began_ && !ended_ && bytes_.size() < utf8_byte_order_mark.size() &&
             utf8_byte_order_mark.starts_with(unread()));
    if (!std::exchange(began_, true) && unread().starts_with(utf8_byte_order_mark)) {
        start_ = counted_ = utf8_byte_order_mark.size();
        dropped_ -= start_;
    }
    return true;
}

void StreamBuffer::consume(std::size_t count) {
    start_ += count;
}

void StreamBuffer::skip_line(std::size_t from) {
    consume(from);
    do {
        const std::size_t end = unread().find('\n');
        if (end != std::string_view::npos)
            return consume(end + 1);
        consume(unread().size());
    } while (read_more());
}

} // namespace pegvm::vm
