#pragma once

#include <pegvm/tree_layout.hpp>

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <string_view>

namespace pegvm {

namespace vm {
struct NodeAccess;
}

namespace views::detail {
struct Facts;
}

/// Stands for a type or a label, and is quicker to compare. It is a 64-bit hash of the name, and so the same
/// for every grammar.
enum class NameId : std::uint64_t {};

constexpr NameId name_id(std::string_view name) {
    std::uint64_t hash = 0xCBF29CE484222325;
    for (const char byte : name)
        hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3;
    return NameId{hash};
}

class Nodes;

/// A node of the concrete syntax tree. It is a small view, valid until its parser parses again, and as long
/// as the input is. Threads may read one tree together.
class Node {
public:
    /// No node.
    Node() = default;
    /// For the library's own use.
    Node(const vm::NodeLabel* labels, const vm::NodeRecord* record)
        : record_(record), label_(labels + record->label()) {}

    /// False for no node, on which nothing else may be called.
    explicit operator bool() const { return record_ != nullptr; }

    std::string_view type() const { return label_->type; }
    NameId type_id() const { return NameId{label_->type_id}; }
    /// What the grammar calls it as its parent's child. It is empty if there is no such name, or the tree is
    /// shaped.
    std::string_view label() const;
    NameId label_id() const;
    /// Byte offsets into the input, after any byte-order mark.
    std::size_t pos() const { return record_->pos; }
    std::size_t end() const { return record_->end; }
    /// The input from `pos` to `end`.
    std::string_view raw() const { return {label_->tree->input + pos(), end() - pos()}; }
    /// A terminal has no children. Other nodes may happen to have none.
    bool is_terminal() const { return label_->has_raw && label_->levels == 1 && record_->link >= 0; }
    bool is_trivia() const { return label_->trivia; }

    Nodes children() const;
    /// These give no node where there is none.
    Node parent() const;
    /// The first child with this label, or else the first of this type.
    Node child(std::string_view name) const { return child(name_id(name)); }
    Node child(NameId name) const;
    Node next_sibling() const {
        const vm::NodeRecord* const after = record_ + 1;
        return after->link >= 0 && !is_in_chain() ? Node(labels(), after + after->link) : Node();
    }

    friend bool operator==(const Node&, const Node&) = default;

private:
    friend class Nodes;
    friend class Cursor;
    friend struct vm::NodeAccess;
    friend struct views::detail::Facts;

    const vm::NodeLabel* labels() const { return label_->tree->labels; }
    bool is_in_chain() const { return label_ != labels() + record_->label(); }
    std::uint32_t role() const {
        return is_in_chain() ? vm::Role::plain : record_->tag >> vm::NodeRecord::label_bits;
    }
    Node innermost() const {
        Node node = *this;
        node.label_ += label_->levels - 1;
        return node;
    }
    Node first_child() const {
        Node child = *this;
        ++child.label_;
        return label_->levels > 1  ? child
               : record_->link < 0 ? Node(labels(), record_ + record_->link)
                                   : Node();
    }

    const vm::NodeRecord* record_ = nullptr;
    const vm::NodeLabel* label_ = nullptr;
};

/// The children of a node.
class Nodes {
public:
    class Iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using iterator_concept = std::forward_iterator_tag;
        using value_type = Node;
        using difference_type = std::ptrdiff_t;

        Iterator() = default;
        explicit Iterator(Node node) : node_(node) {}
        Node operator*() const { return node_; }
        Iterator& operator++() {
            node_ = node_.next_sibling();
            return *this;
        }
        Iterator operator++(int) {
            const Iterator before = *this;
            ++*this;
            return before;
        }
        friend bool operator==(const Iterator&, const Iterator&) = default;

    private:
        Node node_;
    };

    Nodes() = default;
    std::size_t size() const;
    bool empty() const { return !first_; }
    /// No node if `index` is out of range.
    Node operator[](std::size_t index) const { return index == 0 ? first_ : after_first(index); }
    Iterator begin() const { return Iterator(first_); }
    Iterator end() const { return Iterator(after_); }

private:
    friend class Node;
    friend struct vm::NodeAccess;
    Nodes(Node first, Node after) : first_(first), after_(after) {}
    Node after_first(std::size_t index) const;

    Node first_;
    // The sibling that follows the last, if there is one.
    Node after_;
};

inline Nodes Node::children() const {
    return {first_child(), Node()};
}

/// Walks a subtree of any depth in constant memory. A move that is not possible returns false and stays.
class Cursor {
public:
    explicit Cursor(Node root) : node_(root), root_(root.record_), labels_(root ? root.labels() : nullptr) {}

    Node node() const { return node_; }
    /// 0 at the node that the cursor was made from.
    std::size_t depth() const { return depth_; }

    bool goto_first_child() {
        const Node child = node_.first_child();
        if (!child)
            return false;
        node_ = child;
        ++depth_;
        return true;
    }

    bool goto_next_sibling() {
        const Node sibling = depth_ == 0 ? Node() : node_.next_sibling();
        if (!sibling)
            return false;
        node_ = sibling;
        return true;
    }

    bool goto_parent() {
        if (depth_ == 0)
            return false;
        if (node_.is_in_chain())
            --node_.label_;
        else
            node_ = node_.record_[1].link < 0 ? Node(labels_, node_.record_ + 1).innermost()
                                              : Node(node_).parent();
        --depth_;
        return true;
    }

    /// Moves to the next node in source order, parents before their children.
    bool goto_next() {
        if (node_.label_->levels > 1) {
            ++node_.label_;
            ++depth_;
            return true;
        }
        const vm::NodeRecord* record = node_.record_;
        std::size_t depth = depth_ + 1;
        if (record->link >= 0) {
            record = as_expected(record);
            // Up past the parents that end here, which are the next records.
            do {
                if (record == root_)
                    return false;
                depth -= labels_[record->label()].levels;
            } while ((++record)->link < 0);
            next_leaf_ = record;
        }
        node_ = Node(labels_, record + record->link);
        depth_ = depth;
        return true;
    }

private:
    // Going on from the pointer that was known early lets the processor run ahead of the links that led to
    // it.
    const vm::NodeRecord* as_expected(const vm::NodeRecord* leaf) const {
#if defined(__GNUC__)
        const vm::NodeRecord* expected = next_leaf_;
        asm volatile("" : "+r"(expected));
        if (leaf == next_leaf_) [[likely]]
            return expected;
        asm volatile("");
#endif
        return leaf;
    }

    Node node_;
    std::size_t depth_ = 0;
    const vm::NodeRecord* root_;
    const vm::NodeLabel* labels_;
    // Where descending will end, unless another move came between.
    const vm::NodeRecord* next_leaf_ = nullptr;
};

} // namespace pegvm
