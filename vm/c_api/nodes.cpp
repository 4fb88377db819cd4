// A move among many siblings builds the tree's index. If there is no memory for the index, stepping from
// sibling to sibling gives the same answer.
#include "vm/c_api/parser_handle.hpp"
#include "vm/c_api/text.hpp"

#include <bit>

namespace {

pegvm::Node node_of(pegvm_node handle) {
    return std::bit_cast<pegvm::Node>(handle);
}

pegvm_node handle_of(pegvm::Node node) {
    return std::bit_cast<pegvm_node>(node);
}

pegvm::Nodes children_of(pegvm_node handle) {
    return node_of(handle) ? node_of(handle).children() : pegvm::Nodes();
}

} // namespace

pegvm_node pegvm_result_root(const pegvm_parser* parser) {
    return parser != nullptr ? handle_of(parser->root) : pegvm_node{};
}

int pegvm_node_exists(pegvm_node node) {
    return static_cast<bool>(node_of(node));
}

int pegvm_node_is_terminal(pegvm_node node) {
    return node_of(node) && node_of(node).is_terminal();
}

int pegvm_node_is_trivia(pegvm_node node) {
    return node_of(node) && node_of(node).is_trivia();
}

const char* pegvm_node_type(pegvm_node node, size_t* size) {
    return pegvm::vm::give_text(node_of(node) ? std::optional(node_of(node).type()) : std::nullopt, size);
}

size_t pegvm_node_pos(pegvm_node node) {
    return node_of(node) ? node_of(node).pos() : 0;
}

size_t pegvm_node_end(pegvm_node node) {
    return node_of(node) ? node_of(node).end() : 0;
}

const char* pegvm_node_raw(pegvm_node node, size_t* size) {
    return pegvm::vm::give_text(node_of(node) ? std::optional(node_of(node).raw()) : std::nullopt, size);
}

size_t pegvm_node_child_count(pegvm_node node) {
    const pegvm::Nodes children = children_of(node);
    try {
        return children.size();
    } catch (const std::bad_alloc&) {
        return std::distance(children.begin(), children.end());
    }
}

pegvm_node pegvm_node_child(pegvm_node node, size_t index) {
    const pegvm::Nodes children = children_of(node);
    try {
        return handle_of(children[index]);
    } catch (const std::bad_alloc&) {
        pegvm::Node child = children[0];
        for (; child && index > 0; --index)
            child = child.next_sibling();
        return handle_of(child);
    }
}

pegvm_node pegvm_node_next_sibling(pegvm_node node) {
    return node_of(node) ? handle_of(node_of(node).next_sibling()) : pegvm_node{};
}

pegvm_node pegvm_node_parent(pegvm_node node) {
    pegvm::Node child = node_of(node);
    try {
        return child ? handle_of(child.parent()) : pegvm_node{};
    } catch (const std::bad_alloc&) {
        while (const pegvm::Node next = child.next_sibling())
            child = next;
        return handle_of(child.parent());
    }
}

const char* pegvm_node_label(pegvm_node node, size_t* size) {
    try {
        return pegvm::vm::give_text(node_of(node) ? std::optional(node_of(node).label()) : std::nullopt,
                                    size);
    } catch (const std::bad_alloc&) {
        return pegvm::vm::give_text(std::nullopt, size);
    }
}

pegvm_node pegvm_node_named_child(pegvm_node node, const char* name, size_t size) {
    return pegvm_node_child_by_id(node, pegvm_name_id(name, size));
}

uint64_t pegvm_name_id(const char* name, size_t size) {
    return static_cast<uint64_t>(pegvm::name_id({name, name != nullptr ? size : 0}));
}

uint64_t pegvm_node_type_id(pegvm_node node) {
    return node_of(node) ? static_cast<uint64_t>(node_of(node).type_id()) : 0;
}

uint64_t pegvm_node_label_id(pegvm_node node) {
    size_t size = 0;
    const char* const label = pegvm_node_label(node, &size);
    return label != nullptr ? pegvm_name_id(label, size) : 0;
}

pegvm_node pegvm_node_child_by_id(pegvm_node node, uint64_t id) {
    return node_of(node) ? handle_of(node_of(node).child(pegvm::NameId{id})) : pegvm_node{};
}
