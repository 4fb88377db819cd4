#pragma once

#include "compiler/pattern/pattern.hpp"
#include "vm/match/code.hpp"

namespace pegvm::compiler {

// How important it is to list a terminal as expected in a message. One that matches only whitespace has a low
// weight.
vm::Expectation::Weight weigh(const Pattern& terminal, vm::Alphabet alphabet);

} // namespace pegvm::compiler
