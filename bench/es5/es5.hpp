#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

// The Ohm grammar of ES5 on pegvm and on ohm-js.
void run_es5(const Settings& settings);

} // namespace pegvm::bench
