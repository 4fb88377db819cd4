#pragma once

#include "tools/workbench/observe/observer.hpp"

#include <chrono>
#include <map>

namespace pegvm::workbench {

struct ExpressionTime {
    std::uint64_t nodes = 0;
    std::chrono::duration<double> time{};
};

// Builds the AST once, and times the making of each node's value, by rule. It stops early at a limit.
std::map<std::string, ExpressionTime> time_expressions(const Program& program, std::string_view text,
                                                       const ParseOptions& options);

} // namespace pegvm::workbench
