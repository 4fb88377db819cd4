#include "tools/cli/input.hpp"

#include <pegvm/parser.hpp>

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <system_error>

namespace pegvm::cli {
namespace {

// Below this, reading is faster than mapping.
constexpr off_t smallest_mapped = 1 << 16;

// A mapped file that shrinks, or whose disk fails, raises SIGBUS at the read.
void on_lost_mapping(int) {
    constexpr std::string_view message =
        "pegvm: error: an input file was cut short while it was being read\n";
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
    _exit(2);
}

} // namespace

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

Input::Input(const std::string& path) {
    const int descriptor = open_input(path);
    const bool succeeded = map(descriptor) || read_all(descriptor);
    const int cause = errno;
    close_input(descriptor);
    if (!succeeded) {
        std::free(data_);
        throw_cannot_read(path, cause);
    }
}

Input::~Input() {
    if (mapped_)
        munmap(data_, size_);
    else
        std::free(data_);
}

bool Input::map(int descriptor) {
    struct stat status {};
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size < smallest_mapped ||
        lseek(descriptor, 0, SEEK_CUR) != 0)
        return false;
    const auto size = static_cast<std::size_t>(status.st_size);
    void* mapping = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (mapping == MAP_FAILED)
        return false;
    std::signal(SIGBUS, on_lost_mapping);
    data_ = static_cast<char*>(mapping);
    size_ = size;
    return mapped_ = true;
}

bool Input::read_all(int descriptor) {
    constexpr std::size_t longest_mark = 4;
    for (std::size_t capacity = 0; size_ <= max_input_size + longest_mark;) {
        if (size_ == capacity) {
            capacity += capacity / 2 + smallest_mapped;
            void* grown = std::realloc(data_, capacity);
            if (grown == nullptr)
                return false;
            data_ = static_cast<char*>(grown);
        }
        const ssize_t count = read(descriptor, data_ + size_, capacity - size_);
        if (count == 0 || (count < 0 && errno != EINTR))
            return count == 0;
        size_ += static_cast<std::size_t>(std::max<ssize_t>(count, 0));
    }
    return true;
}

} // namespace pegvm::cli
