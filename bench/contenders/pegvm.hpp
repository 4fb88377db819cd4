#pragma once

#include "bench/harness/workload.hpp"

#include <pegvm/options.hpp>
#include <pegvm/program.hpp>

namespace pegvm::bench {

inline const ParseOptions interpreted{.engine = Engine::interpreter};
inline const ParseOptions native{.engine = Engine::native};

// pegvm with the grammar at a path, through one warm parser for each text.
Contender pegvm_recognising(std::string name, const std::string& grammar, const ParseOptions& options);
// It builds the tree, and visits each node's type and span.
Contender pegvm_walking_tree(std::string name, const Program& program, const ParseOptions& options);
Contender pegvm_building_values(std::string name, const std::string& grammar, const ParseOptions& options);

// These push a text in pieces of 64 KiB through `Split::select`. The second builds each selected match, and
// its digest is that of an array of them.
Contender pegvm_checking_pieces(std::string name, const Program& program, const ParseOptions& options);
Contender pegvm_selecting_from_pieces(std::string name, const Program& program, const ParseOptions& options);

} // namespace pegvm::bench
