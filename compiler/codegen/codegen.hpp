#pragma once

#include "compiler/passes.hpp"
#include "compiler/pattern/routine.hpp"

namespace pegvm::compiler {

// Optimises the routines and turns them into bytecode. With `prefix`, anything may follow the first routine.
vm::MatchCode generate_code(Routines routines, bool prefix, const Passes& passes);

// Turns each call that only a return follows into a jump.
void make_tail_calls(vm::MatchCode& code);
// Shortens jumps, fuses neighbours, and removes what cannot be reached.
void run_peephole(vm::MatchCode& code);

} // namespace pegvm::compiler
