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

} // namespace

std::uint32_t level_of(Node node) {
    return vm::kind_of(node).level;
}

Node find_child(Node parent, bool (*fits)(Node), std::uint32_t& distance) {
    for (Reader reader = Reader::inside(parent); const Node child = reader.take(any_node);) {
        if (fits(child)) {
            distance = Facts::distance(parent, child);
            return child;
        }
    }
    return {};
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
