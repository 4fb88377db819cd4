#pragma once

#include <cstdint>
#include <string_view>

// For the library's own use, and no part of the API. It is here so that walking a tree needs no calls.
namespace pegvm::vm {

// A node, or a chain of only children that share a span. Records lie in post-order, each after its children,
// and the root is followed by one that has a negative link.
struct NodeRecord {
    static constexpr int label_bits = 22;

    // The index of the outermost node's label, and above that its role.
    std::uint32_t tag;
    std::uint32_t pos;
    std::uint32_t end;
    // If negative, the distance to the first child. A record without children instead has the distance to the
    // outermost one whose subtree begins with it, which is the next sibling of the record before.
    std::int32_t link;

    std::uint32_t label() const { return tag & ((1U << label_bits) - 1); }
};

// What a node is to its parent, where counting its siblings would not tell.
struct Role {
    static constexpr int bits = 32 - NodeRecord::label_bits;
    static constexpr std::uint32_t count = 1U << bits;
    static constexpr std::uint32_t plain = 0;
    static constexpr std::uint32_t separator = 1;
    // A root that the start rule did not make.
    static constexpr std::uint32_t added_root = 2;
    // Fills a slot of a sequence that might have been left empty, or has the label of that number.
    static constexpr std::uint32_t of_slot(std::uint32_t slot) { return first_slot + slot; }
    static constexpr std::uint32_t first_slot = 3;
    static constexpr std::uint32_t slot_count = count - first_slot;
};

struct TreeLayout;

struct NodeLabel {
    std::string_view type;
    const TreeLayout* tree;
    std::uint64_t type_id;
    // This node and those inside it in its chain, whose labels come next.
    std::uint32_t levels;
    // Without children it is a terminal.
    bool has_raw;
    bool trivia;
    bool error;
    // It has a level of operators.
    bool is_operation;
};

struct TreeLayout {
    const NodeLabel* labels = nullptr;
    const char* input = nullptr;
    // Roles tell labels, and not slots.
    bool roles_are_labels = false;
};

} // namespace pegvm::vm
