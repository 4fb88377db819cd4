#pragma once

#include "vm/ast/code.hpp"

#include <optional>

namespace pegvm::compiler {

// The one instruction that does the same as a whole action, if there is one.
std::optional<vm::AstInstruction> fuse(std::span<const vm::AstInstruction> action, const vm::AstCode& code);

// Whether an action only puts its children back as they were, given that none is a skipped marker.
bool keeps_children(std::span<const vm::AstInstruction> action);

} // namespace pegvm::compiler
