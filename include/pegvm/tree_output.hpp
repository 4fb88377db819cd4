#pragma once

#include <pegvm/json.hpp>
#include <pegvm/options.hpp>
#include <pegvm/tree.hpp>

namespace pegvm {

/// Writes a subtree as canonical nodes: `type`, `pos`, `end`, and `raw` or `children`.
void write_json(Node root, const Sink& sink, bool pretty = false, Positions positions = Positions::bytes);

/// Writes a subtree for people to read, a node to a line.
void write_outline(Node root, const Sink& sink, Positions positions = Positions::bytes);

} // namespace pegvm
