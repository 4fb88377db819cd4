#pragma once

#include <pegvm/compile.hpp>

namespace pegvm::cli {

// The file that a GRAMMAR operand means: itself, or if there is no such file, the grammar of that name that
// comes with pegvm. Throws std::invalid_argument for a name that is neither.
std::string find_grammar(const std::string& operand, std::optional<Syntax> syntax);

} // namespace pegvm::cli
