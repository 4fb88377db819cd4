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
    // A regex may read back over any number of the `repeated_` characters, and over `others_` other
    // characters. That count starts at one, since any engine may peek at the previous character.
    CodePointSet repeated_;
    std::size_t others_ = 1;
};

} // namespace pegvm::vm
