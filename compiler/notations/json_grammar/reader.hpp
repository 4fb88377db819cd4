#pragma once

#include "compiler/notations/front_end.hpp"

namespace pegvm::compiler {

ir::Grammar read_json_grammar(const FrontEndInput& input);

} // namespace pegvm::compiler
