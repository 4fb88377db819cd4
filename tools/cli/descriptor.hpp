#pragma once

#include <sys/types.h>

#include <span>
#include <string_view>

// Reading and writing that wait, even where the process that shares a pipe has made it non-blocking.
namespace pegvm::cli {

// Gives the count, which is 0 only at the end, or else -1 and sets errno.
ssize_t read_some(int descriptor, std::span<char> buffer);
// Sets errno if it fails.
bool write_all(int descriptor, std::string_view bytes);

} // namespace pegvm::cli
