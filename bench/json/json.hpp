#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

void run_json(const Settings& settings);

// Three documents of about 2 MB, the same every time: numbers, indented records, and Unicode text.
std::vector<Input> generate_json();
// The starts of all three in one document of about 100 KB, for slow parsers.
std::vector<Input> generate_mixed_json();

Job pegtl_recognise_json(const std::string& text);
Job boost_parse_json(const std::string& text);
Contender simdjson_dom();

} // namespace pegvm::bench
