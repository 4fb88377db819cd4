#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

// The Ohm grammar of ES5 on pegvm and on ohm-js.
constexpr const char* es5_path =
    PEGVM_SOURCE_DIR "/tests/oracles/node_modules/ohm-grammar-ecmascript/es5.ohm";
constexpr const char* jquery_path = PEGVM_SOURCE_DIR "/tests/oracles/node_modules/jquery/dist/jquery.js";

void run_es5(const Settings& settings);

} // namespace pegvm::bench
