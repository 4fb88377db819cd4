#pragma once

#include "tools/cli/command.hpp"

namespace pegvm::cli {

using Commands = std::vector<std::unique_ptr<Command>>;

// Gives the arguments to the command that they name, and returns it. Returns null after printing the help or
// the version. Throws std::invalid_argument for wrong usage.
Command* parse_command_line(int count, const char* const* arguments, const Commands& commands,
                            Reporter& reporter);

} // namespace pegvm::cli
