#pragma once

#include <string>
#include <string_view>

namespace pegvm::bench {

std::string read_file(const std::string& path);

// The text quoted for a POSIX shell.
std::string shell_word(std::string_view text);

class TemporaryFile {
public:
    explicit TemporaryFile(std::string_view content);
    TemporaryFile(const TemporaryFile&) = delete;
    TemporaryFile& operator=(const TemporaryFile&) = delete;
    ~TemporaryFile();

    const std::string& path() const { return path_; }

private:
    std::string path_;
};

} // namespace pegvm::bench
