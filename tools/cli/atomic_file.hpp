#pragma once

#include <filesystem>
#include <string_view>

namespace pegvm::cli {

// The file has either its old content or all of the new, whatever happens. Throws std::system_error.
void write_atomically(const std::filesystem::path& path, std::string_view bytes);

} // namespace pegvm::cli
