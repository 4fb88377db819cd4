#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

// What rejecting a text for an error near its end costs, beside accepting it.
void run_errors(const Settings& settings);

} // namespace pegvm::bench
