#pragma once

#include "compiler/analysis/facts.hpp"

namespace pegvm::compiler {

// The routine that skips the spaces before tokens, provided that its end position is its only result: it
// cannot fail, writes no mark, logs no failure, and does not call itself.
std::optional<std::uint32_t> find_gap_routine(const Routines& routines, FactTable& facts);

// Predicts patterns that begin by skipping spaces, by the symbol after the spaces.
class GapPredictor {
public:
    GapPredictor(const Routines& routines, FactTable& facts, std::optional<std::uint32_t> gap_routine)
        : routines_(routines), facts_(facts), gap_routine_(gap_routine) {}

    // With any other symbol after the gap, the pattern fails without logging anything.
    ByteSet viable_past_gap(const Pattern& pattern) {
        return gap_routine_ ? viable(pattern, 0) : ByteSet::all();
    }

private:
    ByteSet viable(const Pattern& pattern, int depth);
    ByteSet viable_in_sequence(const Pattern& sequence, int depth);

    const Routines& routines_;
    FactTable& facts_;
    std::optional<std::uint32_t> gap_routine_;
    std::unordered_map<std::uint32_t, ByteSet> of_routine_;
};

} // namespace pegvm::compiler
