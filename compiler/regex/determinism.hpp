#pragma once

#include "compiler/regex/tree.hpp"

namespace pegvm::compiler::regex {

// Whether the next character decides every choice and loop. The match that such a regex prefers is its
// longest.
bool is_deterministic(const Term& root);

} // namespace pegvm::compiler::regex
