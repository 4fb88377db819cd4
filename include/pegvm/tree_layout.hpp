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

struct TreeLayout;

struct NodeLabel {
    std::string_view type;
    const TreeLayout* tree;
    // This node and those inside it in its chain, whose labels come next.
    std::uint32_t levels;
    // Without children it is a terminal.
    bool has_raw;
    bool trivia;
};

struct TreeLayout {
    const NodeLabel* labels = nullptr;
    const char* input = nullptr;
};

} // namespace pegvm::vm
