#pragma once

#include "compiler/regex/tree.hpp"

namespace pegvm::compiler::regex {

struct PrefixState {
    // The characters that lead on, by the state that they lead to.
    std::vector<std::pair<CodePointSet, std::size_t>> ways;
    // The text so far may be a whole match.
    bool accepts = false;
};

// An automaton for the texts that a match can begin with, whose first state is the start. It ignores
// lookaround and what backreferences repeat, and so may allow more. It has no states if it would have many.
std::vector<PrefixState> prefix_automaton(const Term& term);

} // namespace pegvm::compiler::regex
