#pragma once

#include "compiler/expression/expression.hpp"
#include "compiler/ir/node_type.hpp"

// What expressions see of a node, which decides both what is recorded and what code is made.
namespace pegvm::compiler {

// Where a literal path leads.
struct Target {
    enum class Part : std::uint8_t {
        nothing,
        variable,
        node,
        type,
        pos,
        end,
        raw,
        children,
        // A child by index, which may not exist.
        slot,
        // An entry of the `children` map, which is null if its child does not exist.
        field,
        // What a label names. `slot` is its index among the type's labels.
        label,
    };

    Part part = Part::nothing;
    std::uint32_t slot = 0;
    std::string_view variable;
    // The pointer that is left to follow from there.
    std::string_view rest;
};

Target resolve(const NodeType& type, std::string_view path);

// Whether paths can read the node's children.
inline bool offers_children(const NodeType& type) {
    return !type.terminal && !(type.hides_children && type.ast != nullptr);
}

// Whether a child's index depends on which of the others are null.
inline bool removes_nulls(const NodeType& type) {
    return type.compacts_children && !type.keeps_skipped_children;
}

// Whether the term is `function` applied to ["$", "/children"].
bool applies_to_children(const Term& term, vm::Operator function, const NodeType& type);

} // namespace pegvm::compiler
