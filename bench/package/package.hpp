#pragma once

#include "bench/harness/workload.hpp"

// The Python package beside what Python programs use otherwise.
namespace pegvm::bench {

void run_package_json(const Settings& settings);
void run_package_calculator(const Settings& settings);

} // namespace pegvm::bench
