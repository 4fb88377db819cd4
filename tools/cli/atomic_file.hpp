#pragma once

#include <filesystem>
#include <string_view>

namespace pegvm::cli {

// The file has either its old content or all of the new, whatever happens, and keeps its owner, its mode
// and the symbolic links to it. What cannot be replaced so, such as a pipe, is written to. Throws
// std::system_error.
void write_atomically(const std::filesystem::path& path, std::string_view bytes);

} // namespace pegvm::cli
