#pragma once

#include "python/binding/input.hpp"

#include <pegvm/tree.hpp>

#include <vector>

namespace pegvm::python {

// A copy of a tree that needs no parser. One that kept its parser would hold on to all of that one's scratch
// memory, however small the tree.
struct FlatTree {
    // They lie in source order, parents before their children, with the root first.
    struct Entry {
        // An index of `names`.
        std::uint32_t name : 30;
        std::uint32_t is_terminal : 1;
        std::uint32_t is_trivia : 1;
        // In the user's units.
        std::uint32_t pos;
        std::uint32_t end;
        std::uint32_t parent;
        // The entry that follows its subtree.
        std::uint32_t after;
    };

    // This needs no GIL.
    void copy_nodes(Node root, Input& input);
    // This does, and must follow before the parser is used again.
    void keep_alive(const Input& input);

    // As `data[pos:end]`.
    py::object raw(const Entry& entry) const;
    // The same as a str.
    py::object text(const Entry& entry) const;

    std::vector<Entry> entries;
    struct Names {
        py::object type;
        // None if there is no label.
        py::object label;
        NameId type_id;
        NameId label_id;
    };
    std::vector<Names> names;

private:
    // Types and labels.
    std::vector<std::pair<std::string_view, std::string_view>> borrowed_names_;
    py::object source_;
    // Unless the source is a str, the part of it that offsets count into.
    std::string_view bytes_;
    bool is_over_bytes_ = false;
};

} // namespace pegvm::python
