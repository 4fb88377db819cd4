#include "bench/harness/files.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <sstream>

namespace pegvm::bench {

std::string read_file(const std::string& path) {
    const std::ifstream file(path, std::ios::binary);
    if (!file)
        throw std::runtime_error("cannot read " + path);
    std::ostringstream text;
    text << file.rdbuf();
    return text.str();
}

std::string shell_word(std::string_view text) {
    std::string word = "'";
    for (const char character : text)
        word += character == '\'' ? "'\\''" : std::string(1, character);
    return word + "'";
}

TemporaryFile::TemporaryFile(std::string_view content)
    : path_(std::filesystem::temp_directory_path() / "pegvm-bench-XXXXXX") {
    const int descriptor = mkstemp(path_.data());
    if (descriptor < 0 || close(descriptor) != 0 ||
        !(std::ofstream(path_, std::ios::binary) << content).flush()) {
        std::remove(path_.c_str());
        throw std::runtime_error("cannot write " + path_);
    }
}

TemporaryFile::~TemporaryFile() {
    std::remove(path_.c_str());
}

} // namespace pegvm::bench
