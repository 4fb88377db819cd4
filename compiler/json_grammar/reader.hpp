#pragma once

#include "compiler/ir/grammar.hpp"
#include "compiler/json/document.hpp"

#include <pegvm/compile.hpp>

namespace pegvm::compiler {

// The grammar is only meaningful if no error was added to `problems`.
ir::Grammar read_json_grammar(const JsonValue& document, const CompileOptions& options, Problems& problems);

} // namespace pegvm::compiler
