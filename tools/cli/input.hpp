#pragma once

#include <string>
#include <string_view>

namespace pegvm::cli {

// What messages call an input that is given as `path`.
std::string_view display_name(const std::string& path);

// Opens a file, or gives standard input for "-". Throws std::system_error.
int open_input(const std::string& path);
void close_input(int descriptor);
[[noreturn]] void throw_cannot_read(const std::string& path, int cause);

// All the bytes of a file, or of standard input for "-".
class Input {
public:
    // Throws std::system_error.
    explicit Input(const std::string& path);
    Input(const Input&) = delete;
    Input& operator=(const Input&) = delete;
    ~Input();

    // Of an endless stream, only enough to show that it is too long.
    std::string_view bytes() const { return {data_, size_}; }

private:
    bool map(int descriptor);
    bool read_all(int descriptor);

    char* data_ = nullptr;
    std::size_t size_ = 0;
    bool mapped_ = false;
};

} // namespace pegvm::cli
