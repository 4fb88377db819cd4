#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

std::vector<Input> generate_http();
// With no callbacks, so it only recognises.
Job http_parser_recognise(const std::string& text);
void run_http(const Settings& settings);

} // namespace pegvm::bench
