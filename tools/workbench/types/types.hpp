#pragma once

#include "compiler/load.hpp"

namespace pegvm::workbench {

// A C++ header of typed views over the grammar's trees. Without a namespace, the file's name gives one.
// Throws GrammarError where the grammar lacks a name, and std::invalid_argument for a bad namespace.
std::string typed_views(const compiler::LoadedGrammar& loaded, std::string name_space);

} // namespace pegvm::workbench
