#pragma once

#include "compiler/front_end.hpp"

namespace pegvm::compiler::ohm {

ir::Grammar read_grammar(const FrontEndInput& input);

} // namespace pegvm::compiler::ohm
