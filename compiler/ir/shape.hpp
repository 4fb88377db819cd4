#pragma once

#include "compiler/ir/node_type.hpp"

namespace pegvm::compiler {

namespace ir {
struct Grammar;
}

// Which nodes the user wants; see CompileOptions.
struct Shape {
    std::vector<std::string> keep;
    bool collapse = false;

    bool is_whole() const { return keep.empty() && !collapse; }
    bool collapses(const NodeType& type) const { return collapse && !type.never_collapses; }
    bool keeps(const NodeType& type) const;
};

// What is wrong with the grammar's shape, or nothing.
std::string fault_in_shape(const ir::Grammar& grammar);

// Whether a child can be identified by its index in the tree. Otherwise it is found by its type or its label.
bool has_fixed_places(const ir::Grammar& grammar);

// Whether the shape applies to the AST too.
bool shapes_ast(const ir::Grammar& grammar);

} // namespace pegvm::compiler
