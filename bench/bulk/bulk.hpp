#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

void run_access_log(const Settings& settings);
void run_scan(const Settings& settings);

} // namespace pegvm::bench
