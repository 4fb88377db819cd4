#pragma once

#include "compiler/pattern/routine.hpp"

#include <unordered_map>

namespace pegvm::compiler {

// What a pattern does with the variables. All but `replaces` may err towards more.
struct Effects {
    // Those whose earlier value it may see.
    Variables reads;
    // Those that may have another value after it.
    Variables writes;
    // Those that surely have a new value after it.
    Variables replaces;
    // It may change one, if only for a while, so a failure must be undone.
    bool disturbs = false;

    // An outcome that may leave a variable alone depends on that too.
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
