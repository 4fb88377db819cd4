#pragma once

#include "bench/harness/workload.hpp"

namespace pegvm::bench {

using Lines = std::vector<std::string_view>;

// Thousands of different lines of an access log, of about 190 bytes each.
std::vector<Input> generate_log_lines();
Lines lines_of(std::string_view text);

// It gives the total length of a line's eleven fields, or 0 if the line is rejected.
using FieldReader = std::function<std::size_t(std::string_view line)>;
FieldReader pcre2_field_reader();

void run_messages(const Settings& settings);

} // namespace pegvm::bench
