#pragma once

#include "tools/workbench/observe/observer.hpp"

#include <pegvm/json.hpp>

namespace pegvm::workbench {

// Writes a parser's throughput on the text, the time in expressions, and then what each rule did, costliest
// first.
Result profile(Observer& observer, std::string_view text, const ParseOptions& options, const Sink& sink);

} // namespace pegvm::workbench
