#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

// Grammars in pest's usual style, on pegvm and as the parsers that pest_derive generates.
void run_pest_json(const Settings& settings);
void run_pest_toml(const Settings& settings);

} // namespace pegvm::bench
