#pragma once

#include "bench/harness/workload.hpp"

#include <map>

namespace pegvm::bench {

// Takes Google Benchmark's own options out of the command line, and returns the rest.
std::vector<std::string> initialize_timing(int argc, char** argv);

// Times the jobs in interleaved rounds, so that a busy moment does not fall on one of them. Gives the median
// seconds of each, leaving out those that `--benchmark_filter` does.
std::map<std::string, double> time_jobs(const std::map<std::string, Job>& jobs);

} // namespace pegvm::bench
