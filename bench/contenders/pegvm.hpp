#pragma once

#include "bench/harness/workload.hpp"

#include <pegvm/options.hpp>

namespace pegvm::bench {

inline const ParseOptions interpreted{.engine = Engine::interpreter};
inline const ParseOptions native{.engine = Engine::native};

// pegvm with the grammar at a path, through one warm parser for each text.
Contender pegvm_recognising(std::string name, const std::string& grammar, const ParseOptions& options);
Contender pegvm_building_values(std::string name, const std::string& grammar, const ParseOptions& options);

} // namespace pegvm::bench
