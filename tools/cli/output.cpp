#include "tools/cli/output.hpp"

#include <cerrno>
#include <cstdio>

namespace pegvm::cli {

void print(std::string_view text) {
    if (!text.empty() && std::fwrite(text.data(), 1, text.size(), stdout) != text.size())
        throw OutputError{{errno, std::generic_category()}};
}

void flush_output() {
    if (std::fflush(stdout) != 0)
        throw OutputError{{errno, std::generic_category()}};
}

} // namespace pegvm::cli
