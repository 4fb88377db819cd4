#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <string_view>

namespace pegvm {

namespace vm {
struct Tree;
struct NodeAccess;
} // namespace vm

class Nodes;

/// A node of the concrete syntax tree. It is a small view, valid until its parser parses again, and as long
/// as the input is.
class Node {
public:
    /// No node.
    Node() = default;
    /// For the library's own use.
    Node(const vm::Tree* tree, std::uint32_t index) : tree_(tree), index_(index) {}

    /// False for no node, on which nothing else may be called.
    explicit operator bool() const { return tree_ != nullptr; }

    std::string_view type() const;
    /// Byte offsets into the input, after any byte-order mark.
    std::size_t pos() const;
    std::size_t end() const;
    /// The input from `pos` to `end`.
    std::string_view raw() const;
    /// A terminal has no children. Other nodes may happen to have none.
    bool is_terminal() const;
    bool is_trivia() const;

    Nodes children() const;
    /// These give no node where there is none.
    Node parent() const;
    Node next_sibling() const;

    friend bool operator==(const Node&, const Node&) = default;

private:
    friend class Nodes;
    friend struct vm::NodeAccess;

    const vm::Tree* tree_ = nullptr;
    std::uint32_t index_ = 0;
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
            ++node_.index_;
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
    std::size_t size() const { return size_; }
    bool empty() const { return size_ == 0; }
    /// No node if `index` is out of range.
    Node operator[](std::size_t index) const { return index < size_ ? at(index) : Node(); }
    Iterator begin() const { return Iterator(first_); }
    Iterator end() const { return Iterator(at(size_)); }

private:
    friend class Node;
    friend struct vm::NodeAccess;
    Nodes(Node first, std::uint32_t size) : first_(first), size_(size) {}
    Node at(std::size_t index) const {
        return {first_.tree_, first_.index_ + static_cast<std::uint32_t>(index)};
    }

    Node first_;
    std::uint32_t size_ = 0;
};

/// Walks a subtree of any depth in constant memory. A move that is not possible returns false and stays.
class Cursor {
public:
    explicit Cursor(Node root) : node_(root) {}

    Node node() const { return node_; }
    /// 0 at the node that the cursor was made from.
    std::size_t depth() const { return depth_; }

    bool goto_first_child();
    bool goto_next_sibling();
    bool goto_parent();
    /// Moves to the next node in source order, parents before their children.
    bool goto_next();

private:
    Node node_;
    std::size_t depth_ = 0;
};

} // namespace pegvm
