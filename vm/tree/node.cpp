#include "vm/tree/tree.hpp"

#include <pegvm/tree.hpp>

namespace pegvm {

std::string_view Node::type() const {
    return tree_->code->kinds[tree_->nodes[index_].kind].type;
}

std::size_t Node::pos() const {
    return tree_->nodes[index_].pos;
}

std::size_t Node::end() const {
    return tree_->nodes[index_].end;
}

std::string_view Node::raw() const {
    return {tree_->input.data() + pos(), end() - pos()};
}

bool Node::is_terminal() const {
    return tree_->code->kinds[tree_->nodes[index_].kind].terminal;
}

bool Node::is_trivia() const {
    return tree_->code->kinds[tree_->nodes[index_].kind].trivia;
}

Nodes Node::children() const {
    const vm::NodeRecord& node = tree_->nodes[index_];
    return {Node(tree_, node.first_child), node.child_count};
}

Node Node::parent() const {
    const std::uint32_t parent = tree_->nodes[index_].parent;
    return parent == vm::NodeRecord::no_parent ? Node() : Node(tree_, parent);
}

Node Node::next_sibling() const {
    const std::uint32_t next = index_ + 1;
    const bool exists =
        next < tree_->nodes.size() && tree_->nodes[next].parent == tree_->nodes[index_].parent;
    return exists ? Node(tree_, next) : Node();
}

bool Cursor::goto_first_child() {
    const Node child = node_.children()[0];
    if (!child)
        return false;
    node_ = child;
    ++depth_;
    return true;
}

bool Cursor::goto_next_sibling() {
    const Node sibling = depth_ == 0 ? Node() : node_.next_sibling();
    if (!sibling)
        return false;
    node_ = sibling;
    return true;
}

bool Cursor::goto_parent() {
    if (depth_ == 0)
        return false;
    node_ = node_.parent();
    --depth_;
    return true;
}

bool Cursor::goto_next() {
    if (goto_first_child())
        return true;
    Cursor above = *this;
    while (!above.goto_next_sibling())
        if (!above.goto_parent())
            return false;
    *this = above;
    return true;
}

} // namespace pegvm
