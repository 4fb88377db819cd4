#include "tools/cli/stream.hpp"

#include "tools/cli/descriptor.hpp"
#include "tools/cli/input.hpp"
#include "vm/text/alphabet.hpp"

#include <cerrno>

namespace pegvm::cli {

Stream::Stream(const std::string& path, std::string encoding)
    : path_(path), encoding_(std::move(encoding)), descriptor_(open_input(path)) {
    if (encoding_ == vm::bytes_encoding)
        decoder_.emplace("", encoding_);
}

Stream::~Stream() {
    close_input(descriptor_);
}

std::optional<std::string_view> Stream::whole_if_below(std::size_t size) {
    std::string head;
    for (char block[1 << 16]; !ended_ && head.size() < size;)
        head.append(block, read_raw(block));
    head_ = std::move(head);
    return ended_ ? std::optional<std::string_view>(head_) : std::nullopt;
}

std::size_t Stream::read_raw(std::span<char> buffer) {
    if (head_given_ < head_.size()) {
        const std::size_t count = head_.copy(buffer.data(), buffer.size(), head_given_);
        head_given_ += count;
        return count;
    }
    const ssize_t count = ended_ ? 0 : read_some(descriptor_, buffer);
    if (count < 0)
        throw_cannot_read(path_, errno);
    ended_ = count == 0;
    return static_cast<std::size_t>(count);
}

void Stream::convert_more() {
    char block[1 << 16];
    std::size_t size = read_raw(block);
    while (!decoder_ && !ended_ && compiler::Decoder::may_become_mark({block, size}))
        size += read_raw(std::span(block).subspan(size));
    const std::string_view bytes(block, size);
    if (!decoder_)
        decoder_.emplace(bytes, encoding_);
    converted_.clear();
    given_ = 0;
    if (decoder_->passes_through())
        converted_ = bytes;
    else
        decoder_->convert(bytes, ended_, converted_);
}

std::size_t Stream::read(std::span<char> buffer) {
    while (given_ == converted_.size() && !ended_) {
        if (decoder_ && decoder_->passes_through())
            return read_raw(buffer);
        convert_more();
    }
    const std::size_t count = converted_.copy(buffer.data(), buffer.size(), given_);
    given_ += count;
    return count;
}

} // namespace pegvm::cli
