#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

enum class TreeSitterLanguage : std::uint8_t { json, lua, javascript };

// One warm parser, which builds each tree anew and does not walk it.
Contender tree_sitter(TreeSitterLanguage language);

} // namespace pegvm::bench
