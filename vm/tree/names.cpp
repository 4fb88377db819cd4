// Finding nodes by their labels and types.
#include "vm/tree/labeller.hpp"

namespace pegvm {
namespace {

const vm::Name* label_of(Node node) {
    // Where a label is a role, the siblings do not matter, and there may be very many.
    if (!vm::NodeAccess::tree(node).code->role_labels.empty())
        return vm::Labeller(node).next(node);

    const Node parent = node.parent();
    if (!parent)
        return nullptr;
    vm::Labeller labeller(parent);
    for (Node child = parent.children()[0]; labeller.may_give_more(); child = child.next_sibling())
        if (const vm::Name* label = labeller.next(child); child == node)
            return label;
    return nullptr;
}

} // namespace

std::string_view Node::label() const {
    const vm::Name* label = label_of(*this);
    return label != nullptr ? std::string_view(label->text) : "";
}

NameId Node::label_id() const {
    const vm::Name* label = label_of(*this);
    return label != nullptr ? label->id : name_id("");
}

Node Node::child(NameId name) const {

    vm::Labeller labeller(*this);
    Node of_type;
    for (const Node each : children()) {
        if (const vm::Name* label = labeller.next(each); label != nullptr && label->id == name)
            return each;
        if (!of_type && each.type_id() == name) {
            if (!labeller.may_give_more())
                return each;
            of_type = each;
        }
    }
    return of_type;
}

} // namespace pegvm
