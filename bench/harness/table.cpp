#include "bench/harness/table.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace pegvm::bench {
namespace {

bool& targets_are_hidden() {
    static bool hidden = false;
    return hidden;
}

void remove_targets(std::vector<Row>& rows) {
    for (std::ptrdiff_t column = std::ssize(rows.front()) - 1; column > 0; --column)
        if (rows.front()[static_cast<std::size_t>(column)] == "target")
            for (Row& row : rows)
                if (column < std::ssize(row))
                    row.erase(row.begin() + column);
}

} // namespace

void hide_targets() {
    targets_are_hidden() = true;
}

void print_table(std::vector<Row> rows) {
    if (rows.size() < 2)
        return;
    if (targets_are_hidden())
        remove_targets(rows);
    std::vector<std::size_t> widths(rows.front().size());
    for (const Row& row : rows)
        for (std::size_t column = 0; column < row.size(); ++column)
            widths[column] = std::max(widths[column], row[column].size());
    for (const Row& row : rows) {
        fmt::print("| {:<{}} |", row[0], widths[0]);
        for (std::size_t column = 1; column < widths.size(); ++column)
            fmt::print(" {:>{}} |", column < row.size() ? row[column] : "", widths[column]);
        if (&row == &rows.front()) {
            fmt::print("\n|");
            for (std::size_t column = 0; column < widths.size(); ++column)
                fmt::print("{}{}|", std::string(widths[column] + 1, '-'), column == 0 ? '-' : ':');
        }
        fmt::print("\n");
    }
    fmt::print("\n");
    std::fflush(stdout);
}

std::string verdict(const std::string& target, bool met) {
    return target + (met ? ", met" : ", MISSED");
}

Row with_ratio(Row row, double ratio, double least) {
    row.push_back(fmt::format("{:.2f}", ratio));
    row.push_back(least > 0 ? verdict(fmt::format(">= {}", least), ratio >= least) : "");
    return row;
}

} // namespace pegvm::bench
