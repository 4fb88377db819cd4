#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

// grammars/lua.json beside Lua's own compiler, on many files taken together.
void run_lua(const Settings& settings);

} // namespace pegvm::bench
