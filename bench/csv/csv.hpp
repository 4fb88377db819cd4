#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

void run_csv(const Settings& settings);

} // namespace pegvm::bench
