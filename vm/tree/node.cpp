// The moves that may need the tree's index.
#include "vm/tree/tree.hpp"

namespace pegvm {
namespace {

using vm::NodeAccess;

// Among this few siblings, stepping is as quick as using the index, and saves building it.
constexpr std::size_t most_steps = 8;

} // namespace

const vm::TreeIndex& vm::Tree::index() const {
    if (is_indexed_.load(std::memory_order_acquire))
        return index_;
    const std::scoped_lock lock(mutex_);
    if (is_indexed_.load(std::memory_order_relaxed))
        return index_;
    index_.entries.resize(root + std::size_t{1});
    index_.siblings.resize(root + std::size_t{1});
    std::uint32_t place = 0;
    for (std::uint32_t parent = 0; parent <= root; ++parent) {
        if (records[parent].link >= 0)
            continue;
        const std::uint32_t first_place = place;
        std::uint32_t child = parent + records[parent].link;
        for (; (index_.siblings[place++] = child) + 1 != parent; child += 1 + records[child + 1].link) {
        }
        for (std::uint32_t each = first_place; each < place; ++each)
            index_.entries[index_.siblings[each]] = {parent, each, place - 1};
    }
    is_indexed_.store(true, std::memory_order_release);
    return index_;
}

Node Node::parent() const {
    Node parent = *this;
    if (is_in_chain()) {
        --parent.label_;
        return parent;
    }
    const vm::Tree& tree = NodeAccess::tree(*this);
    const std::uint32_t index = NodeAccess::index(*this);
    if (index == tree.root)
        return {};
    std::uint32_t next = index + 1;
    for (std::size_t steps = 0; tree.records[next].link >= 0; ++steps)
        next = steps < most_steps ? next + tree.records[next].link + 1 : tree.index().entries[index].parent;
    return tree.node_at(next).innermost();
}

Node NodeAccess::previous_sibling(Node node) {
    const Node parent = node.parent();
    if (!parent || parent.first_child() == node)
        return {};
    const vm::TreeIndex& all = tree(node).index();
    return tree(node).node_at(all.siblings[all.entries[index(node)].place - 1]);
}

std::size_t Nodes::size() const {
    std::size_t count = 0;
    for (Node node = first_; node != after_; node = node.next_sibling()) {
        if (++count > most_steps) {
            const auto& entries = NodeAccess::tree(first_).index().entries;
            const vm::TreeIndex::Entry& first = entries[NodeAccess::index(first_)];
            return (after_ ? entries[NodeAccess::index(after_)].place : first.last_place + 1) - first.place;
        }
    }
    return count;
}

Node Nodes::after_first(std::size_t index) const {
    if (index <= most_steps) {
        Node node = first_;
        for (; index > 0 && node != after_; --index)
            node = node.next_sibling();
        return node != after_ ? node : Node();
    }
    if (index >= size())
        return {};
    const vm::Tree& tree = NodeAccess::tree(first_);
    return tree.node_at(tree.index().siblings[tree.index().entries[NodeAccess::index(first_)].place + index]);
}

} // namespace pegvm
