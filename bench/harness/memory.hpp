#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

// Prints the memory that pegvm needs to recognise each input and to print its value.
void report_memory(const Workload& workload, const std::vector<Input>& inputs);

} // namespace pegvm::bench
