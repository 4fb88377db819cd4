#pragma once

#include "compiler/pattern/pattern.hpp"
#include "vm/match/code.hpp"

// Fits what was compiled for UTF-8 to an input in which each byte is a character. The IR stays in UTF-8, as
// messages and tools want it, so this works on a terminal as it is lowered.
namespace pegvm::compiler {

// The pattern that matches the same characters as bytes. With `avoids_patches` it tells a byte of the input
// from a patch of recovery that has the same value.
Pattern over_bytes(const Pattern& terminal, bool avoids_patches = false);

// Respells the texts that recovery looks for in the input, and drops those that bytes cannot spell.
void spell_landmarks_in_bytes(vm::MatchCode& code);

} // namespace pegvm::compiler
