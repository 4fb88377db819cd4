#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

// A parser written in Lua. The script at the path returns a table of functions, each of which takes a text
// and gives nil if it is wrong. A function may stand for null in its result.
Contender lua_recognising(std::string name, const std::string& script, const std::string& function);
Contender lua_building_values(std::string name, const std::string& script, const std::string& function);

} // namespace pegvm::bench
