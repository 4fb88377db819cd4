#pragma once

#include "bench/harness/workload.hpp"

#include <random>

namespace pegvm::bench {

using Random = std::mt19937;

std::string random_word(Random& random, std::size_t least, std::size_t most);
std::string random_path(Random& random);

std::vector<Input> generate_http();
// Its callbacks are handed each field.
Job llhttp_with_spans(const std::string& text);
void run_http(const Settings& settings);

} // namespace pegvm::bench
