#include "tools/cli/input.hpp"

#include "tools/cli/descriptor.hpp"

#include <pegvm/parser.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <system_error>

namespace pegvm::cli {

std::string_view display_name(const std::string& path) {
    return path == "-" ? std::string_view("<stdin>") : path;
}

void throw_cannot_read(const std::string& path, int cause) {
    if (cause == ENOMEM)
        throw std::bad_alloc();
    throw std::system_error(cause, std::generic_category(), "cannot read " + std::string(display_name(path)));
}

int open_input(const std::string& path) {
    const int descriptor = path == "-" ? STDIN_FILENO : open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        throw_cannot_read(path, errno);
    return descriptor;
}

void close_input(int descriptor) {
    if (descriptor != STDIN_FILENO)
        close(descriptor);
}

Input::Input(const std::string& path) : path_(path), descriptor_(open_input(path)) {
    mapped_ = MappedFile::map(descriptor_);
    if (mapped_ || read_all())
        return;
    const int cause = errno;
    close_input(descriptor_);
    std::free(data_);
    throw_cannot_read(path, cause);
}

Input::~Input() {
    close_input(descriptor_);
    std::free(data_);
}

void Input::throw_changed() const {
    throw InputChanged(std::string(display_name(path_)) +
                       " changed or was cut short while it was being read; do not rely on any output for it");
}

bool Input::read_all() {
    constexpr std::size_t longest_mark = 4, least_growth = 1 << 16;
    for (std::size_t capacity = 0; size_ <= max_input_size + longest_mark;) {
        if (size_ == capacity) {
            capacity += capacity / 2 + least_growth;
            void* grown = std::realloc(data_, capacity);
            if (grown == nullptr)
                return false;
            data_ = static_cast<char*>(grown);
        }
        const ssize_t count = read_some(descriptor_, {data_ + size_, capacity - size_});
        if (count <= 0)
            return count == 0;
        size_ += static_cast<std::size_t>(count);
    }
    return true;
}

} // namespace pegvm::cli
