#pragma once

#include "compiler/expression/actions.hpp"
#include "compiler/expression/assembler.hpp"

namespace pegvm::compiler {

// Appends the action that closes a node, in its general form: from an `enter` to a `leave`.
void emit_close(AstAssembler& out, const NodeType& type, const Layout& layout);

} // namespace pegvm::compiler
