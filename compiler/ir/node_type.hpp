#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace pegvm::compiler {

struct Expression;

// An entry of a `children` map.
struct Field {
    std::uint32_t slot;
    std::string name;
    // The name is written on the child, as a label.
    bool is_label = false;
};

// A name for children whose places vary.
struct Label {
    std::string name;
    // The label's number in the grammar, from 1 on.
    std::uint32_t id = 0;
    // The label may name several children, so it is read as an array.
    bool is_list = false;
};

// What a kind of node is called in the tree, and how its AST value is made.
struct NodeType {
    std::string name;
    // The rule that the node is written in, for messages.
    std::string rule;
    // For an operator's node, its level from 1 on.
    std::uint32_t level = 0;
    // Has `raw` instead of `children`.
    bool terminal = false;
    // Has `raw` where it turns out to have no children.
    bool may_be_leaf = false;
    // "ast": null. It has no value, and its slot reads as null.
    bool skipped = false;
    // An Error that stands for mere punctuation, so the AST need not show it.
    bool incidental = false;
    // When not empty, these replace `children` in the canonical node.
    std::vector<Field> fields;
    // Set by `name_children`. The canonical node has a member for each label, and its `children` are those
    // without a label.
    std::vector<Label> labels;
    // Null for the canonical node.
    std::shared_ptr<const Expression> ast;
    // Skipped and null children are removed before anything indexes them (the jit-parser dialect).
    bool compacts_children = false;
    // A skipped child stays in `children` as null (the dialect's unions with an `ast` or a map).
    bool keeps_skipped_children = false;
    // The node that `ast` sees has no `children` (the dialect's "leaf").
    bool hides_children = false;
    // The name is that of its form, such as Text, and not one that the author gave.
    bool has_default_name = false;
    // `--collapse` keeps it even where it has only one child.
    bool never_collapses = false;
};

} // namespace pegvm::compiler
