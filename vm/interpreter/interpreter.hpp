#pragma once

#include "vm/interpreter/threaded_code.hpp"

#include <span>

namespace pegvm::vm {

// The handler for the instruction that `code` begins with. It may carry out the next ones too.
const void* handler_for(std::span<const Instruction> code);

// Runs the program that `steps` holds.
bool interpret(const Step* steps, Matcher& matcher);

} // namespace pegvm::vm
