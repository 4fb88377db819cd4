#pragma once

#include "vm/tree/tree.hpp"

#include <span>

namespace pegvm::vm {

// Tells the labels of one node's children, which it must be shown in order. A label costs nothing while the
// tree is built, since it follows from the child's role and its place.
class Labeller {
public:
    explicit Labeller(Node parent)
        : code_(NodeAccess::tree(parent).code), slots_(kind_of(parent).slots),
          is_in_trivia_(parent.is_trivia()) {}

    bool may_give_more() const { return slot_ < slots_.size() || !code_->role_labels.empty(); }
    // Null if the child has no label.
    const Name* next(Node child) {
        const std::uint32_t role = NodeAccess::role(child);
        if (role == Role::separator || (child.is_trivia() && !is_in_trivia_))
            return nullptr;
        if (!code_->role_labels.empty())
            return role - Role::first_slot < code_->role_labels.size()
                       ? named(code_->role_labels[role - Role::first_slot])
                       : nullptr;
        if (slots_.empty())
            return nullptr;
        if (role >= Role::first_slot)
            slot_ = role - Role::first_slot;
        else
            while (slot_ < slots_.size() && !slots_[slot_].is_required)
                ++slot_;
        return slot_ < slots_.size() ? named(slots_[slot_++].label) : nullptr;
    }

private:
    static const Name* named(const Name& name) { return name.text.empty() ? nullptr : &name; }

    const TreeCode* code_;
    std::span<const NodeKind::Slot> slots_;
    bool is_in_trivia_;
    std::size_t slot_ = 0;
};

} // namespace pegvm::vm
