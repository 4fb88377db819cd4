#pragma once

#include "compiler/analysis/facts.hpp"

namespace pegvm::compiler {

// A follow set holds the symbols with which what comes after a pattern can succeed, as far as the next place
// where a backtrack entry is dropped. On any other symbol the match will fail back to the latest entry, so it
// may as well fail there at once. That is what lets a choice or a loop do without an entry of its own.

// The follow set of each part of a sequence.
std::vector<ByteSet> follows_in_sequence(const Pattern& sequence, const ByteSet& follow, FactTable& facts);

// For each alternative, the symbols on which a later one may succeed if it fails.
std::vector<ByteSet> fallbacks_in_choice(const Pattern& choice, const ByteSet& follow, FactTable& facts);

// Whether a loop with a minimum of zero rounds needs a backtrack entry to undo a round that fails.
bool loop_needs_entry(const Pattern& repeat, const ByteSet& follow, FactTable& facts);

struct CallContext {
    ByteSet follow;
    // The routine may be called under a backtrack entry, and so be called again at the same position.
    bool speculative = false;
};

// The context of each part of a pattern. The code generator makes the same decisions, except that it may know
// more and then needs fewer backtrack entries. Without `prediction`, every choice and loop has an entry.
std::vector<CallContext> contexts_of_parts(const Pattern& pattern, const CallContext& context,
                                           FactTable& facts, bool prediction);

// The context that holds for all calls of each routine, given the context of the first routine.
std::vector<CallContext> call_contexts(const Routines& routines, FactTable& facts, const CallContext& first,
                                       bool prediction, std::optional<std::uint32_t> gap_routine);

} // namespace pegvm::compiler
