#pragma once

#include "compiler/pattern/routine.hpp"

#include <unordered_map>

namespace pegvm::compiler {

// What a pattern does, by the symbol that comes next in the input. The defaults claim nothing.
struct Facts {
    // The symbols on which the pattern may consume input or log a failure. This set and `passes` may be too
    // large.
    ByteSet consumes = ByteSet::all();
    // The symbols on which it may succeed without consuming.
    ByteSet passes = ByteSet::all();
    // The symbols on which it cannot fail. This set and the next two may be too small.
    ByteSet sure;
    // The symbols on which it succeeds and does nothing at all.
    ByteSet idle;
    // The symbols on which it consumes one code point and does nothing else.
    ByteSet single;
    // Every path through the pattern has a terminal. The verifier has no other way to see that a loop makes
    // progress.
    bool has_terminal = false;
    // The pattern logs no failure, and passes no waypoint or hook, before it consumes.
    bool starts_silently = false;

    // On any symbol outside this set the pattern fails at once, so it need not be tried.
    ByteSet viable() const { return consumes | passes; }
    // The symbols on which the pattern may be tried and then fail.
    ByteSet risky() const { return viable() - sure; }
    // The symbols that are viable for the pattern when `follow` is viable for what comes after it.
    ByteSet first(const ByteSet& follow) const { return consumes | (passes & follow); }
    bool nullable() const { return !passes.empty() || !has_terminal; }

    friend bool operator==(const Facts&, const Facts&) = default;
};

class FactTable {
public:
    // A table that `ignores_waypoints` has the facts that a recogniser would.
    explicit FactTable(const Routines& routines, vm::Alphabet alphabet = {}, bool ignores_waypoints = false);

    vm::Alphabet alphabet() const { return alphabet_; }
    bool ignores_waypoints() const { return ignores_waypoints_; }

    // Routines may be added after construction, and rewritten in ways that keep their meaning.
    const Facts& operator()(const Pattern& pattern);

private:
    Facts compute(const Pattern& pattern, bool cached);

    const Routines& routines_;
    vm::Alphabet alphabet_;
    bool ignores_waypoints_;
    std::vector<Facts> routine_facts_;
    std::unordered_map<Pattern, Facts> cache_;
};

} // namespace pegvm::compiler
