#pragma once

#include "tools/cli/grammar_options.hpp"
#include "tools/workbench/support/written.hpp"

#include <pegvm/parser.hpp>

// What the commands for a grammar's author share.
namespace pegvm::cli {

// The operand and the options for watching the parse of one input.
struct WatchOptions {
    GrammarOptions grammar;
    std::string path = "-";
    ParseOptions parse;

    void declare(Parameters& parameters);
    // Calls `watch` on the input's text, and reports the errors of its result.
    Exit run(Reporter& reporter, const Program& program,
             const std::function<Result(std::string_view)>& watch) const;
};

} // namespace pegvm::cli
