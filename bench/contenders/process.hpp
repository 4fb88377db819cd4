#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

// A whole process, with no shell between: the words, and then the path of a file that holds the text. What it
// prints is dropped, and it accepts the text by exiting with 0.
Contender process_contender(std::string name, std::vector<std::string> words);

} // namespace pegvm::bench
