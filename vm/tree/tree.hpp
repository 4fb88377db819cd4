#pragma once

#include "vm/support/buffer.hpp"
#include "vm/tape/mark.hpp"

#include <pegvm/tree.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace pegvm::vm {

struct NodeKind {
    std::string type;
    bool terminal = false;
    bool trivia = false;
    // Made by recovery.
    bool error = false;
    // For an operator's node, its level from 1 on.
    std::uint32_t level = 0;
    // It carries no meaning: spaces and comments that are not trivia, or an Error for mere punctuation.
    bool incidental = false;

    friend auto operator<=>(const NodeKind&, const NodeKind&) = default;
};

// What a node is to its parent, where counting its siblings would not tell.
struct Role {
    static constexpr int bits = 10;
    static constexpr std::uint32_t count = 1U << bits;

    static constexpr std::uint32_t plain = 0;
    static constexpr std::uint32_t separator = 1;
    // A root that the start rule did not make.
    static constexpr std::uint32_t added_root = 2;
    // Fills a slot of a sequence that might have been left empty.
    static constexpr std::uint32_t of_slot(std::uint32_t slot) { return first_slot + slot; }
    static constexpr std::uint32_t first_slot = 3;
    static constexpr std::uint32_t slot_count = count - first_slot;
};

// What the tags of a tree's tape mean.
struct TreeCode {
    // Starts a node.
    static constexpr std::uint32_t open_tag = first_free_tag;
    // Starts a node where the innermost open one starts, so that it adopts that one's children.
    static constexpr std::uint32_t reopen_tag = first_free_tag + 1;
    // Ends the innermost open node without making it, and leaves its children to its parent. With a role
    // added to the tag, it gives that role to those that have none.
    static constexpr std::uint32_t drop_tag = first_free_tag + 2;
    // The tags from here on end a node of a kind, or are a leaf if the kind is terminal.
    static constexpr std::uint32_t first_kind_tag = drop_tag + Role::count;
    static constexpr std::uint32_t most_kinds = 1U << (32 - Role::bits);

    // The first is for a root that the start rule did not make.
    std::vector<NodeKind> kinds;
    // Trivia is matched after each token, so a node's closing mark may lie past its end.
    bool trivia_follows_tokens = false;

    bool knows(std::uint32_t tag, bool leaf) const {
        if (tag < first_kind_tag)
            return tag >= first_free_tag && !leaf;
        const std::uint32_t kind = tag - first_kind_tag;
        return kind < most_kinds && kind < kinds.size() && kinds[kind].terminal == leaf;
    }
};

struct NodeRecord {
    static constexpr std::uint32_t no_parent = UINT32_MAX;

    std::uint32_t kind : 32 - Role::bits;
    std::uint32_t role : Role::bits;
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

const NodeKind& kind_of(Node node);

} // namespace pegvm::vm
