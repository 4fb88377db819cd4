#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

struct Process {
    std::string output;
    double peak_bytes;
};

// Runs a shell command. Throws if it fails.
Process run_process(const std::string& command);
// The peak resident size of `pegvm run`.
double peak_bytes_to_print(const std::string& grammar, const std::string& text,
                           const std::string& options = "");

// Prints the memory that pegvm needs to recognise each input and to print its value.
void report_memory(const Workload& workload, const std::vector<Input>& inputs);

} // namespace pegvm::bench
