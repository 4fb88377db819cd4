#pragma once

#include "tools/cli/command.hpp"

#include <pegvm/compile.hpp>
#include <pegvm/options.hpp>

namespace pegvm::cli {

// The operand and the options that say which grammar to use, and how to read it.
struct GrammarOptions {
    std::string path;
    CompileOptions compile;
    std::string ast_path;
    std::vector<std::string> include_paths;
    std::vector<std::string> keep_lists;

    void declare(Parameters& parameters);
    // The options for the commands that make trees.
    void declare_shape(Parameters& parameters);
    void declare_selection(Parameters& parameters);
    // `compile`, with the files that it names read in.
    CompileOptions resolved() const;
    Program load() const { return compile_file(path, resolved()); }
    // What the program's inputs are decoded from. Throws std::invalid_argument if --encoding does not suit
    // it.
    std::string input_encoding(const Program& program) const;
};

void declare_engine(Parameters& parameters, Engine& engine);
void declare_limits(Parameters& parameters, Limits& limits);

} // namespace pegvm::cli
