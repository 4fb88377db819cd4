#pragma once

#include "compiler/analysis/follow.hpp"

namespace pegvm::compiler {

// Picks few enough routines to memoise that most grammars have none, and enough that no match is exponential.
std::vector<bool> choose_memoized(const Routines& routines, const std::vector<CallContext>& contexts,
                                  FactTable& facts);

} // namespace pegvm::compiler
