#pragma once

#include "vm/support/buffer.hpp"
#include "vm/tape/mark.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace pegvm::vm {

struct NodeKind {
    std::string type;
    bool terminal = false;
    bool trivia = false;
};

// What the tags of a tree's tape mean.
struct TreeCode {
    // Starts a node.
    static constexpr std::uint32_t open_tag = first_free_tag;
    // Starts a node where the innermost open one starts, so that it adopts that one's children.
    static constexpr std::uint32_t reopen_tag = first_free_tag + 1;
    // Ends the innermost open node without making it, and leaves its children to its parent.
    static constexpr std::uint32_t drop_tag = first_free_tag + 2;
    // The tags from here on end a node of a kind, or are a leaf if the kind is terminal.
    static constexpr std::uint32_t first_kind_tag = first_free_tag + 3;

    // The first is for a root that the start rule did not make.
    std::vector<NodeKind> kinds;
    // Trivia is matched after each token, so a node's closing mark may lie past its end.
    bool trivia_follows_tokens = false;

    bool knows(std::uint32_t tag, bool leaf) const {
        if (tag < first_kind_tag)
            return tag >= first_free_tag && !leaf;
        return tag - first_kind_tag < kinds.size() && kinds[tag - first_kind_tag].terminal == leaf;
    }
};

struct NodeRecord {
    static constexpr std::uint32_t no_parent = UINT32_MAX;

    std::uint32_t kind;
    std::uint32_t pos;
    std::uint32_t end;
    std::uint32_t parent;
    // Siblings lie side by side.
    std::uint32_t first_child;
    std::uint32_t child_count;
};

struct Tree {
    explicit Tree(MemoryBudget& budget) : nodes(budget) {}

    const TreeCode* code = nullptr;
    std::string_view input;
    // The root is last.
    Buffer<NodeRecord> nodes;
};

} // namespace pegvm::vm
