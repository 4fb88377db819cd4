#pragma once

#include "pegvm/value.hpp"

#include <functional>
#include <string>

namespace pegvm {

/// Receives text piece by piece. It may throw to stop the writing.
using Sink = std::function<void(std::string_view)>;

/// Writes the value as JSON, in pieces of at most 64 KiB and with no final newline. The layout is that of
/// JavaScript's `JSON.stringify`, with an indent of two when `pretty`. A real always has a point or an
/// exponent.
void write_json(Value value, const Sink& sink, bool pretty = false);

/// The same text as a string.
std::string to_json(Value value, bool pretty = false);

} // namespace pegvm
