#pragma once

#include "tools/cli/mapped_file.hpp"

#include <stdexcept>
#include <string>
#include <string_view>

namespace pegvm::cli {

// What messages call an input that is given as `path`.
std::string_view display_name(const std::string& path);

// Opens a file, or gives standard input for "-". Throws std::system_error.
int open_input(const std::string& path);
void close_input(int descriptor);
[[noreturn]] void throw_cannot_read(const std::string& path, int cause);

struct InputChanged : std::runtime_error {
    using runtime_error::runtime_error;
};

// All the bytes of a file, or of standard input for "-".
class Input {
public:
    // Throws std::system_error.
    explicit Input(const std::string& path);
    Input(const Input&) = delete;
    Input& operator=(const Input&) = delete;
    ~Input();

    // Of an endless stream, only enough to show that it is too long.
    std::string_view bytes() const { return mapped_ ? mapped_->bytes() : std::string_view(data_, size_); }
    // Another process may write to a large file while its bytes are in use.
    bool is_intact() const { return !mapped_ || mapped_->is_intact(); }
    [[noreturn]] void throw_changed() const;

private:
    bool read_all();

    std::string path_;
    int descriptor_;
    std::unique_ptr<MappedFile> mapped_;
    char* data_ = nullptr;
    std::size_t size_ = 0;
};

} // namespace pegvm::cli
