#pragma once

#include "compiler/notations/front_end.hpp"
#include "compiler/notations/outline.hpp"

namespace pegvm::compiler::parsuna {

ir::Grammar read_grammar(const FrontEndInput& input);
Outline outline(const LoadedGrammar& loaded);

} // namespace pegvm::compiler::parsuna
