#pragma once

#include <string>
#include <vector>

namespace pegvm::bench {

using Row = std::vector<std::string>;

// Prints a Markdown table whose first row is the heading. A table with no other row is left out.
void print_table(std::vector<Row> rows);

// From now on, tables are printed without their columns headed "target".
void hide_targets();

// A target such as ">= 3", and whether it was met.
std::string verdict(const std::string& target, bool met);

// The row with two more cells, for a ratio that should be at least `least`.
Row with_ratio(Row row, double ratio, double least);

} // namespace pegvm::bench
