#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

// Throws unless every contender accepts the input and rejects its spoilt form, and all values agree.
void check_agreement(const Workload& workload, const Input& input);

} // namespace pegvm::bench
