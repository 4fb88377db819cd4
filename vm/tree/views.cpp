#include <pegvm/views.hpp>

#include "vm/text/utf8.hpp"
#include "vm/tree/tree.hpp"

namespace pegvm {

namespace views::detail {
namespace {

using vm::NodeAccess;
using vm::Role;

Node sibling(Node node, bool after) {
    return after ? node.next_sibling() : NodeAccess::previous_sibling(node);
}

Node past_trivia(Node node, bool trivia_too) {
    while (node && !trivia_too && node.is_trivia())
        node = node.next_sibling();
    return node;
}

// Within trivia every node is trivia, and none is to be passed over.
Node following(Node node) {
    return past_trivia(node.next_sibling(), node.is_trivia());
}

// An error with a role stands in a slot that could have been left empty, such as a lookahead's.
bool fills_required_slot(Node node) {
    const std::uint32_t role = NodeAccess::role(node);
    return role == Role::plain || (role != Role::separator && !is_error(node));
}

} // namespace

Reader Reader::from(Node first) {
    Reader reader;
    reader.at_ = first;
    return reader;
}

Reader Reader::inside(Node parent) {
    return from(parent ? past_trivia(parent.children()[0], parent.is_trivia()) : Node());
}

Reader Reader::only(Node node) {
    Reader reader = from(node);
    reader.single_ = true;
    return reader;
}

Node Reader::peek(std::size_t ahead) const {
    if (single_)
        return ahead == 0 ? at_ : Node();
    Node node = at_;
    while (node && (!fills_required_slot(node) || ahead-- > 0))
        node = following(node);
    return node;
}

Node Reader::take_node(Node node) {
    at_ = single_ ? Node() : following(node);
    return last_ = node;
}

Node Reader::take(bool (*fits)(Node)) {
    const Node node = peek();
    return node && (is_error(node) || fits(node)) ? take_node(node) : Node();
}

Node Reader::take_slot(std::uint32_t slot) {
    const std::uint32_t wanted = Role::of_slot(slot);
    Node node = at_;
    while (node && NodeAccess::role(node) != Role::plain && NodeAccess::role(node) < wanted)
        node = following(node);
    return node && NodeAccess::role(node) == wanted ? take_node(node) : Node();
}

Node Reader::take_next(bool separator) {
    return at_ && (NodeAccess::role(at_) == Role::separator) == separator ? take_node(at_) : Node();
}

bool has_label(Node node, std::uint32_t label) {
    return NodeAccess::role(node) == Role::of_slot(label);
}

bool is_error(Node node) {
    return node && vm::kind_of(node).error;
}

bool is(Node node, std::string_view type, std::uint32_t level) {
    if (!node)
        return false;
    const vm::NodeKind& kind = vm::kind_of(node);
    return kind.type == type && kind.level == level && !kind.error;
}

bool has_type(Node node, std::string_view type) {
    return node && node.type() == type && !is_error(node);
}

bool spells(Node node, std::initializer_list<std::initializer_list<char32_t>> characters) {
    const std::uint8_t *at = vm::bytes_of(node.raw()), *const end = at + node.raw().size();
    for (const std::initializer_list<char32_t> bounds : characters) {
        if (at == end)
            return false;
        const char32_t character = vm::alphabet_of(node).read(at, end);
        bool found = false;
        for (const char32_t* range = bounds.begin(); bounds.end() - range >= 2; range += 2)
            found = found || (range[0] <= character && character <= range[1]);
        if (!found)
            return false;
    }
    return at == end;
}

Nodes trivia_beside(Node node, bool after) {
    // The nearest node with text on that side, unless a token comes first.
    Node near;
    while (node && !near) {
        near = sibling(node, after);
        while (near && !near.is_trivia() && !near.children().empty())
            near = near.children()[after ? 0 : near.children().size() - 1];
        node = near ? near : node.parent();
        if (near && near.raw().empty())
            near = Node();
    }
    if (!near || !near.is_trivia())
        return {};
    Node far = near;
    for (Node next = near; next && next.is_trivia(); next = sibling(next, after))
        far = next;
    return after ? NodeAccess::between(near, far) : NodeAccess::between(far, near);
}

Node start_node(Node root) {
    return root && NodeAccess::role(root) == Role::added_root ? Reader::inside(root).peek() : root;
}

} // namespace views::detail
} // namespace pegvm
