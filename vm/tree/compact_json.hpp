#pragma once

#include "vm/tree/offsets.hpp"
#include "vm/value/json_writer.hpp"

#include <pegvm/tree.hpp>

namespace pegvm::vm {

// Writes a subtree as canonical nodes with no white space. The text is fifty times the size of the input, so
// this pastes whole runs of punctuation rather than going through the writer's calls.
void write_compact(Node root, const Offsets& offsets, JsonWriter& writer);

} // namespace pegvm::vm
