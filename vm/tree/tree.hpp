#pragma once

#include "vm/text/alphabet.hpp"
#include "vm/text/origin.hpp"
#include "vm/tree/code.hpp"

#include <pegvm/tree.hpp>

#include <atomic>
#include <mutex>

namespace pegvm::vm {

// What a walk in source order does not need, and so is worked out only when it is first asked for.
struct TreeIndex {
    struct Entry {
        std::uint32_t parent;
        // The node's index in `siblings`, and the index of its last sibling.
        std::uint32_t place;
        std::uint32_t last_place;
    };

    // One entry for each record.
    std::vector<Entry> entries;
    // The indexes of the records, ordered so that the children of each node are side by side.
    std::vector<std::uint32_t> siblings;
};

class Tree : public TreeLayout {
public:
    const TreeCode* code = nullptr;
    const NodeRecord* records = nullptr;
    std::uint32_t root = 0;
    Alphabet alphabet;
    // Null unless the tree is that of a selected match.
    const Origin* origin = nullptr;

    Node node_at(std::uint32_t index) const { return {labels, records + index}; }
    const TreeIndex& index() const;
    void forget_index() { is_indexed_.store(false, std::memory_order_relaxed); }

private:
    mutable std::mutex mutex_;
    mutable std::atomic<bool> is_indexed_ = false;
    mutable TreeIndex index_;
};

struct NodeAccess {
    static const Tree& tree(Node node) { return static_cast<const Tree&>(*node.label_->tree); }
    static std::uint32_t index(Node node) {
        return static_cast<std::uint32_t>(node.record_ - tree(node).records);
    }
    static std::uint32_t label(Node node) { return static_cast<std::uint32_t>(node.label_ - node.labels()); }
    static std::uint32_t role(Node node) { return node.role(); }
    static Node previous_sibling(Node node);
    static Nodes between(Node first, Node last) { return {first, last.next_sibling()}; }
};

// The alphabet of the node's `raw`, which is either bytes or UTF-8.
inline Alphabet alphabet_of(Node node) {
    return NodeAccess::tree(node).alphabet;
}

inline const NodeKind& kind_of(Node node) {
    const TreeCode& code = *NodeAccess::tree(node).code;
    return code.kinds[code.labels[NodeAccess::label(node)].kind];
}

} // namespace pegvm::vm
