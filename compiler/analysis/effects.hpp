#pragma once

#include "compiler/pattern/routine.hpp"

#include <unordered_map>

namespace pegvm::compiler {

// What a pattern does with the variables. Every member but `replaces` may be an overestimate.
struct Effects {
    // The variables whose earlier value the pattern may read.
    Variables reads;
    // The variables that may have another value after the pattern.
    Variables writes;
    // The variables that are sure to have a new value after the pattern.
    Variables replaces;
    // The pattern may change a variable, if only for a while, so a failure must undo the change.
    bool disturbs = false;

    // What a memoised outcome depends on and changes. If the pattern only sometimes writes a variable, the
    // outcome depends on that variable's earlier value too.
    vm::StateUse use() const;

    friend bool operator==(const Effects&, const Effects&) = default;
};

class EffectTable {
public:
    explicit EffectTable(const Routines& routines);

    const Effects& operator()(const Pattern& pattern);
    const Effects& of_routine(std::uint32_t routine) const {
        return of_routine_.empty() ? none_ : of_routine_[routine];
    }

private:
    Effects compute(const Pattern& pattern, bool cached);

    const Effects none_;
    // Empty for a grammar without state.
    std::vector<Effects> of_routine_;
    std::unordered_map<Pattern, Effects> cache_;
};

} // namespace pegvm::compiler
