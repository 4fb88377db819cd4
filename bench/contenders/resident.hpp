#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

// A script that stays up between parses, so that it is warm and its rounds are interleaved with the others.
// It gets the arguments and the path of a file that holds the text, and answers each byte of its input with
// "y" or "n".
Contender resident_contender(std::string name, const std::string& program, const std::string& script,
                             const std::vector<std::string>& arguments = {});

} // namespace pegvm::bench
