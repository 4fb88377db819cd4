#pragma once

#include "pegvm/value.hpp"

namespace pegvm::vm {

// What is left to visit of an array or an object.
struct WalkLevel {
    const Value* item = nullptr;
    const Member* member = nullptr;
    std::uint32_t left = 0;
    bool in_object = false;
};

// Visits a value depth first, without recursion. `levels` is a vector or a Buffer of WalkLevel.
//
// The visitor has scalar(Value), begin_array(), end_array(), key(string_view), end_object(), and
// enter_object(Value), which returns the members to visit.
template <class Levels, class Visitor>
void walk(Value value, Levels& levels, Visitor&& visitor) {
    levels.clear();
    WalkLevel level;
    for (;;) {
        if (value.is_array()) {
            visitor.begin_array();
            levels.push_back(level);
            level = {.item = value.items().data(), .left = static_cast<std::uint32_t>(value.size())};
        } else if (value.is_object()) {
            const std::span<const Member> members = visitor.enter_object(value);
            levels.push_back(level);
            level = {.member = members.data(),
                     .left = static_cast<std::uint32_t>(members.size()),
                     .in_object = true};
        } else {
            visitor.scalar(value);
        }
        while (level.left == 0) {
            if (levels.empty())
                return;
            if (level.in_object)
                visitor.end_object();
            else
                visitor.end_array();
            level = levels.back();
            levels.pop_back();
        }
        --level.left;
        if (level.in_object) {
            visitor.key(level.member->key);
            value = level.member++->value;
        } else {
            value = *level.item++;
        }
    }
}

} // namespace pegvm::vm
