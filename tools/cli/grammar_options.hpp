#pragma once

#include "tools/cli/command.hpp"

#include <pegvm/compile.hpp>
#include <pegvm/options.hpp>

namespace pegvm::cli {

// The operand and the options that say which grammar to use, and how to read it.
struct GrammarOptions {
    std::string path;
    CompileOptions compile;

    void declare(Parameters& parameters);
    Program load() const;
};

void declare_limits(Parameters& parameters, Limits& limits);

} // namespace pegvm::cli
