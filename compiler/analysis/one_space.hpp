#pragma once

#include "compiler/analysis/facts.hpp"

namespace pegvm::compiler {

// The commonest gap is one space. So the byte after a space predicts the patterns that begin by skipping
// spaces, however the grammar spells the skipping.
class SpacePredictor {
public:
    SpacePredictor(const Routines& routines, FactTable& facts) : routines_(routines), facts_(facts) {}

    // At a space with any other byte after it, the pattern fails without logging anything.
    ByteSet viable_past_space(const Pattern& pattern) { return ~effect_of(pattern, 0).fails; }

private:
    // What a pattern does at a space, by the byte after the space. In neither case does it log anything.
    struct Effect {
        ByteSet fails;
        ByteSet takes_only_space;
    };

    Effect effect_of(const Pattern& pattern, int depth);
    Effect effect_of_sequence(const Pattern& sequence, int depth);

    const Routines& routines_;
    FactTable& facts_;
    std::unordered_map<std::uint32_t, Effect> of_routine_;
};

} // namespace pegvm::compiler
