#pragma once

#include "compiler/ir/grammar.hpp"
#include "compiler/passes.hpp"
#include "compiler/support/sources.hpp"

#include <pegvm/compile.hpp>

namespace pegvm::compiler {

// A grammar as its author wrote it, with what it was read from.
struct LoadedGrammar {
    Sources sources;
    Problems problems;
    ir::Grammar grammar;
};

// Runs the notation's front end. Throws GrammarError if there is an error.
LoadedGrammar load(const std::string& name, std::string_view bytes, const CompileOptions& options);

Program make_program(ir::Grammar grammar, const Passes& passes = {});

} // namespace pegvm::compiler
