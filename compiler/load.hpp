#pragma once

#include "compiler/ir/grammar.hpp"
#include "compiler/notations/notations.hpp"
#include "compiler/passes.hpp"
#include "compiler/support/sources.hpp"

#include <pegvm/compile.hpp>

namespace pegvm::compiler {

// A grammar as its author wrote it, with what it was read from.
struct LoadedGrammar {
    Sources sources;
    Problems problems;
    ir::Grammar grammar;
    // The options that applied. A precompiled file brings its own. The syntax is always set.
    CompileOptions options;
    const Notation* notation;
};

// Runs the notation's front end. The grammar means nothing if there are errors among the problems.
LoadedGrammar try_load(const std::string& name, std::string_view bytes, const CompileOptions& options);
// The same, but throws GrammarError if there is an error.
LoadedGrammar load(const std::string& name, std::string_view bytes, const CompileOptions& options);

Program make_program(const ir::Grammar& grammar, const Passes& passes = {});

} // namespace pegvm::compiler
