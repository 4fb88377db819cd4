#pragma once

#include "compiler/expression/overlay.hpp"
#include "compiler/ir/grammar.hpp"
#include "compiler/notations/ohm/grammars.hpp"

namespace pegvm::compiler::ohm {

// Makes an IR rule of each application that `start` reaches, and of each of the grammar's own rules that has
// no parameters. The grammar must have passed its checks.
ir::Grammar translate(const Grammar& grammar, const Term& start, const Overlay& overlay, Problems& problems);

} // namespace pegvm::compiler::ohm
