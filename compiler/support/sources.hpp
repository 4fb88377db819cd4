#pragma once

#include "compiler/support/problems.hpp"

#include <pegvm/error.hpp>

#include <deque>
#include <filesystem>

namespace pegvm::compiler {

// The files that a grammar is compiled from, as UTF-8.
class Sources {
public:
    struct File {
        std::string name;
        std::string text;
    };

    // Decodes the bytes and gives the file's index. `encoding` is for bytes that are not UTF-8 and have no
    // byte-order mark. Throws GrammarError.
    std::uint32_t add(std::string name, std::string_view bytes, std::string_view encoding);
    const File& operator[](std::uint32_t index) const { return files_[index]; }

    // "line:column".
    std::string describe(Location location) const;
    // The problems with their lines and columns, in source order, each once.
    std::vector<Error> locate(std::vector<Problem> problems) const;

private:
    std::deque<File> files_;
};

// Throws std::system_error.
std::string read_file(const std::filesystem::path& path);

} // namespace pegvm::compiler
