#pragma once

#include "compiler/expression/overlay.hpp"
#include "compiler/ir/grammar.hpp"
#include "compiler/support/sources.hpp"

#include <pegvm/compile.hpp>

namespace pegvm::compiler {

// What each notation's front end is given. The grammar that it returns means nothing if it reported an error.
struct FrontEndInput {
    Sources& sources;
    // The grammar's own file among the sources.
    std::uint32_t file;
    const CompileOptions& options;
    const Overlay& overlay;
    Problems& problems;
};

} // namespace pegvm::compiler
