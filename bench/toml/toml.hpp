#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

void run_toml(const Settings& settings);

std::vector<Input> generate_toml();
Job tomlplusplus_parse(const std::string& text);

} // namespace pegvm::bench
