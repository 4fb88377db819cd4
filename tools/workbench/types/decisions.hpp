#pragma once

#include "tools/workbench/types/row.hpp"

#include <map>

// The tree does not say which way a match went, so a view tells from the nodes that it left.
namespace pegvm::workbench {

// How nodes must look, by their distance from the reader.
using Test = std::map<std::size_t, Looks>;

// Adds to the test of a way what rules out a later way. `after` follows both. False if nothing does.
bool rule_out(const Row& way, const Row& later, const Row& after, Test& test);

} // namespace pegvm::workbench
