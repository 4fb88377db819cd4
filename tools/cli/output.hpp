#pragma once

#include <string_view>
#include <system_error>

namespace pegvm::cli {

// Standard output cannot be written, so there is no use in going on.
struct OutputError {
    std::error_code cause;
};

// Buffered standard output. Both throw OutputError.
void print(std::string_view text);
void flush_output();

} // namespace pegvm::cli
