#pragma once

#include "compiler/analysis/follow.hpp"
#include "compiler/passes.hpp"
#include "vm/program/variant.hpp"

namespace pegvm::compiler {

// Runs the passes that work on patterns. Whichever are on, afterwards each `repeat` has a `min` of 0 or one
// that equals its `max`. No span takes in the `foreign` bytes, which are not text.
void rewrite(Routines& routines, FactTable& facts, const Passes& passes, const ByteSet& foreign);

// Makes alternatives match a call that they begin with once, even if other rules or marks hide it. It must be
// the last pass to rearrange patterns.
void share_starts(Routines& routines, FactTable& facts);

// Adds a recursive routine, which can be memoised, for each unbounded loop that may be started again over the
// same text. `facts` is stale afterwards.
void make_loops_routines(Routines& routines, const std::vector<CallContext>& contexts, FactTable& facts,
                         bool prediction, vm::Loops loops);

// Each of these takes and gives the parts of a choice or a sequence, or the body of a loop.

// Merges neighbouring alternatives that each match one character.
std::vector<Pattern> merge_character_choices(const std::vector<Pattern>& alternatives, vm::Alphabet alphabet);
// Turns "not one of these characters, then one of those" into one set.
std::vector<Pattern> merge_character_exclusions(const std::vector<Pattern>& parts, vm::Alphabet alphabet);
// The bytes that a loop over the body may skip without running it.
ByteSet spannable_bytes(const Facts& body, vm::Alphabet alphabet);
// Makes alternatives that begin alike match their common start once.
std::vector<Pattern> factor_common_starts(const std::vector<Pattern>& alternatives, FactTable& facts);

} // namespace pegvm::compiler
