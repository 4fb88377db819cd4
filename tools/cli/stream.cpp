#include "tools/cli/stream.hpp"

#include "tools/cli/descriptor.hpp"
#include "tools/cli/input.hpp"

#include <cerrno>

namespace pegvm::cli {

Stream::Stream(const std::string& path, std::string encoding)
    : path_(path), descriptor_(open_input(path)),
      text_([this](std::span<char> buffer) { return read_raw(buffer); }, std::move(encoding)) {}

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

} // namespace pegvm::cli
