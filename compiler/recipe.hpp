#pragma once

#include <pegvm/compile.hpp>

namespace pegvm::compiler {

// All that a program is compiled from. A precompiled file carries it, so that any later release can compile
// it again.
struct Recipe {
    SourceFile grammar;
    // The syntax in these options is always set.
    CompileOptions options;
};

// The recipe for a grammar file. For a precompiled one, it is the recipe inside with any options that are
// given laid over it. Throws GrammarError.
Recipe make_recipe(const std::string& name, std::string_view bytes, const CompileOptions& given);

Syntax syntax_of(const std::string& name, std::string_view bytes, const CompileOptions& options);

// Whether the options ask for another program than a precompiled file holds.
bool changes_program(const CompileOptions& options);

// The result holds no folder names, so it does not depend on where the files were.
std::string encode_recipe(Recipe recipe);

[[noreturn]] void throw_for_file(const std::string& name, const std::string& message);

} // namespace pegvm::compiler
