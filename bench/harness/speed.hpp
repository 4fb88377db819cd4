#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

// Prints each contender's throughput, the workload's ratios, and the time taken at ten times the size.
void report_speed(const Workload& workload, const std::vector<Input>& inputs);

} // namespace pegvm::bench
