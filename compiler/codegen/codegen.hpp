#pragma once

#include "compiler/passes.hpp"
#include "compiler/passes/mark_algebra.hpp"
#include "vm/program/variant.hpp"
#include "vm/text/alphabet.hpp"

namespace pegvm::compiler {

// Optimises the routines and turns them into bytecode.
vm::MatchCode generate_code(Routines routines, vm::Alphabet alphabet, vm::Variant variant,
                            const Passes& passes, MarkAlgebra* marks = nullptr);

// Turns each call that only a return follows into a jump.
void make_tail_calls(vm::MatchCode& code);
// Shortens jumps, fuses neighbours, and removes what cannot be reached.
void run_peephole(vm::MatchCode& code);

} // namespace pegvm::compiler
