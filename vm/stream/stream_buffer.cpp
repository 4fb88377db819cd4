#include "vm/stream/stream_buffer.hpp"

#include "vm/text/utf8.hpp"

#include <utility>

namespace pegvm::vm {
namespace {

// Less than this is not worth giving back.
constexpr std::size_t most_spare_bytes = 1024;

std::size_t count_indentation(std::string_view text) {
    return std::min(text.find_first_not_of(" \t"), text.size());
}

} // namespace

void StreamBuffer::restart() {
    bytes_.clear();
    start_ = valid_end_ = dropped_ = counted_ = indented_ = searched_from_ = searched_to_ = 0;
    ended_ = skips_line_ = false;
    began_ = alphabet_.is_bytes;
    place_ = {};
}

void StreamBuffer::drop_consumed() {
    place();
    std::copy(bytes_.begin() + start_, bytes_.end(), bytes_.begin());
    bytes_.resize(held());
    dropped_ += start_;
    valid_end_ -= std::min(valid_end_, start_);
    start_ = counted_ = 0;
}

std::span<char> StreamBuffer::room(std::size_t least) {
    // Bytes are moved only when as many have been consumed, or there is no other way.
    if (start_ > 0 && (start_ >= held() || bytes_.size() + least > UINT32_MAX))
        drop_consumed();
    if (bytes_.size() + least > UINT32_MAX)
        throw std::bad_alloc();
    bytes_.reserve(bytes_.size() + least);
    return {bytes_.end(), bytes_.capacity() - bytes_.size()};
}

void StreamBuffer::add(std::size_t count) {
    bytes_.resize(bytes_.size() + count);
    pass_byte_order_mark();
    if (skips_line_)
        skip_line(0);
}

void StreamBuffer::end() {
    ended_ = true;
    pass_byte_order_mark();
}

void StreamBuffer::pass_byte_order_mark() {
    const std::string_view all(bytes_.data(), bytes_.size());
    if (began_ ||
        (!ended_ && all.size() < utf8_byte_order_mark.size() && utf8_byte_order_mark.starts_with(all)))
        return;
    began_ = true;
    start_ = counted_ = all.size() - without_byte_order_mark(all).size();
    dropped_ -= start_;
}

void StreamBuffer::shrink() {
    if (bytes_.capacity() <= 4 * held() + most_spare_bytes)
        return;
    drop_consumed();
    Buffer<char> smaller(unlimited_);
    smaller.append(bytes_.data(), bytes_.size());
    bytes_.swap(smaller);
}

std::string_view StreamBuffer::valid() {
    valid_end_ = std::max(valid_end_, start_);
    const std::string_view unchecked = unread().substr(valid_end_ - start_);
    valid_end_ += std::min(alphabet_.find_invalid(unchecked), unchecked.size());
    return unread().substr(0, valid_end_ - start_);
}

Locator::Place StreamBuffer::place_after(Locator::Place start, std::string_view passed) const {
    if (const std::size_t lines = count_bytes(passed, [](std::uint8_t byte) { return byte == '\n'; })) {
        start = {start.line + lines, 1};
        passed.remove_prefix(passed.rfind('\n') + 1);
    }
    return {start.line, start.column + alphabet_.count(passed)};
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

std::optional<std::string_view> StreamBuffer::line_at(std::size_t from) {
    const std::string_view shown = unread();
    const bool goes_on =
        std::exchange(searched_from_, offset() + from) == offset() + from && searched_to_ > searched_from_;
    const std::size_t end = shown.find('\n', goes_on ? searched_to_ - offset() : from);
    searched_to_ = offset() + std::min(end, shown.size());
    if (end != std::string_view::npos)
        return shown.substr(from, end + 1 - from);
    return ended_ || is_full() ? std::optional(shown.substr(from)) : std::nullopt;
}

void StreamBuffer::skip_line(std::size_t from) {
    const std::size_t end = std::string_view(bytes_.data(), bytes_.size()).find('\n', start_ + from);
    skips_line_ = end == std::string_view::npos;
    start_ = skips_line_ ? bytes_.size() : end + 1;
}

} // namespace pegvm::vm
