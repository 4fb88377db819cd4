#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

// grammars/lua.json beside Lua's own compiler, on many files taken together.
// About a megabyte of the corpus, as one chunk.
std::string lua_chunk();

void run_lua(const Settings& settings);

} // namespace pegvm::bench
