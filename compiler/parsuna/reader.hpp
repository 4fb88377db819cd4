#pragma once

#include "compiler/front_end.hpp"

namespace pegvm::compiler::parsuna {

ir::Grammar read_grammar(const FrontEndInput& input);

} // namespace pegvm::compiler::parsuna
