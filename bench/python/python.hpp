#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

// grammars/python.json beside ast.parse, on modules of Debian's Python.
void run_python(const Settings& settings);

} // namespace pegvm::bench
