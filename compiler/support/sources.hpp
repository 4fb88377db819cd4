#pragma once

#include "compiler/support/problems.hpp"

#include <pegvm/error.hpp>

#include <deque>

namespace pegvm::compiler {

// The files that a grammar is compiled from, as UTF-8.
class Sources {
public:
    struct File {
        std::string name;
        std::string text;
        // A notation's own rules, which are in no file.
        bool built_in = false;
    };

    // Decodes the bytes and gives the file's index. `encoding` is for bytes that are not UTF-8 and have no
    // byte-order mark. Throws GrammarError.
    std::uint32_t add(std::string name, std::string_view bytes, std::string_view encoding);
    std::uint32_t add_built_in(std::string_view text);
    const File& operator[](std::uint32_t index) const { return files_[index]; }

    // "line:column".
    std::string describe(Location location) const;
    // The problems with their lines and columns, in source order, each once.
    std::vector<Error> locate(std::vector<Problem> problems) const;

private:
    std::deque<File> files_;
};

} // namespace pegvm::compiler
