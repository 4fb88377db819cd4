#pragma once

#include "tools/workbench/types/decisions.hpp"
#include "tools/workbench/types/rows.hpp"

#include <deque>

// The views that a grammar calls for, before they are written as C++.
namespace pegvm::workbench {

// How a part is read, and what it is read as.
struct Shape {
    // Of a view, or empty for a token that has no name.
    std::string name;
    // How many lists it is in that cannot have two items.
    std::uint32_t short_lists = 0;
    // The view of the outermost of those, if it has no node.
    std::string bare_list;
    bool optional = false;

    friend bool operator==(const Shape&, const Shape&) = default;
};

// A field, an alternative or an item.
struct Member {
    std::string name;
    Shape shape;
    // Of an optional field that shares its node with others.
    std::optional<std::uint32_t> slot;
    // What tells an alternative from the others, or an item from what follows a list that has no node.
    Test test;
};

struct View {
    enum class Form : std::uint8_t { token, sequence, choice, list };
    enum class Extent : std::uint8_t {
        parent, // A node, whose children are its parts
        same,   // A choice that is the node of its alternative
        run,    // Several nodes, or none
    };

    std::string name;
    Form form = Form::token;
    Extent extent = Extent::parent;
    // Of its node, unless it is a run.
    Looks looks;
    // A list has its item, and then its separator if it has one.
    std::vector<Member> members;
    // For a run: nothing need follow it.
    bool may_be_last = false;
    compiler::Location location;
};

struct Model {
    std::deque<View> views;
    // Rules that only stand for another, and the views that they stand for.
    std::vector<std::pair<std::string, std::string>> aliases;
    // Empty if the start rule makes no node.
    std::optional<Shape> root;
};

Model make_model(const compiler::ir::Grammar& grammar, compiler::Problems& problems);

} // namespace pegvm::workbench
