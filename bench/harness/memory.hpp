#pragma once

#include "bench/harness/workload.hpp"

#include <pegvm/parser.hpp>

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

// Prints the time and the peak memory for the tree of a text, and of ten copies of it. `options` are those
// that `pegvm run` needs for the parser's grammar.
void report_growth(Parser& parser, const std::string& text, const std::string& grammar,
                   const std::string& options);

} // namespace pegvm::bench
