#pragma once

#include "compiler/notations/front_end.hpp"
#include "compiler/notations/outline.hpp"

namespace pegvm::compiler::peg {

ir::Grammar read_grammar(const FrontEndInput& input);
Outline outline(const LoadedGrammar& loaded);

} // namespace pegvm::compiler::peg
