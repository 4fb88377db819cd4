#pragma once

#include <cstdio>
#include <stdexcept>
#include <string>

namespace pegvm::corpus {

// What a shell command prints. Throws if it fails.
inline std::string command_output(const std::string& command) {
    std::FILE* const pipe = popen(command.c_str(), "r");
    if (pipe == nullptr)
        throw std::runtime_error("cannot start: " + command);
    std::string output;
    char block[4096];
    while (const std::size_t size = std::fread(block, 1, sizeof block, pipe))
        output.append(block, size);
    if (pclose(pipe) != 0)
        throw std::runtime_error("failed (tools/dev installs what it needs): " + command);
    return output;
}

} // namespace pegvm::corpus
