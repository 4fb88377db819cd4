#include "vm/parser/stream_buffer.hpp"

#include "vm/text/utf8.hpp"

#include <utility>

namespace pegvm::vm {
namespace {

constexpr std::size_t least_read = 1 << 16;

} // namespace

void StreamBuffer::restart(Source source) {
    source_ = std::move(source);
    bytes_.clear();
    start_ = valid_end_ = dropped_ = counted_ = 0;
    ended_ = began_ = false;
    place_ = {};
}

std::string_view StreamBuffer::valid() {
    valid_end_ = std::max(valid_end_, start_);
    const std::string_view unchecked(bytes_.data() + valid_end_, bytes_.size() - valid_end_);
    valid_end_ += std::min(find_invalid_utf8(unchecked), unchecked.size());
    return unread().substr(0, valid_end_ - start_);
}

Locator::Place StreamBuffer::place_after(Locator::Place start, std::string_view passed) {
    for (std::size_t end = 0; (end = passed.find('\n')) != std::string_view::npos;
         passed.remove_prefix(end + 1))
        start = {start.line + 1, 1};
    return {start.line, start.column + count_code_points(passed)};
}

Locator::Place StreamBuffer::place() {
    place_ = place_after(place_, {bytes_.data() + counted_, start_ - counted_});
    counted_ = start_;
    return place_;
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
