#pragma once

#include "compiler/pattern/pattern.hpp"
#include "vm/match/code.hpp"

namespace pegvm::compiler {

// How much it is worth saying in a message that a terminal was expected: little, if it matches only
// whitespace.
vm::Expectation::Weight weigh(const Pattern& terminal, vm::Alphabet alphabet);

} // namespace pegvm::compiler
