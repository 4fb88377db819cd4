#pragma once

#include "vm/match/code.hpp"

namespace pegvm::vm {

// How far before its start any regex of some code may read.
class Lookbehind {
public:
    explicit Lookbehind(const MatchCode& code);

    // The first offset that a match from `offset` on may read.
    std::size_t reach(std::string_view text, std::size_t offset) const;

private:
    Alphabet alphabet_;
    // It reads any number of these, and this many others. Any engine may peek at one.
    CodePointSet repeated_;
    std::size_t others_ = 1;
};

} // namespace pegvm::vm
