#pragma once

#include "vm/ast/workspace.hpp"
#include "vm/value/ledger.hpp"

namespace pegvm::vm {

// A node with its `type`, `pos` and `end` in place, and the members that its maker has yet to fill.
struct NewNode {
    Value value;
    Member* rest;
};

[[gnu::always_inline]] inline NewNode start_node(Workspace& workspace, Value type, Value pos, Value end,
                                                 std::size_t rest) {
    Member* const members = workspace.arena.allocate<Member>(3 + rest).data();
    const bool shown = workspace.shows_positions;
    Member* const positions = members + (shown ? 1 : 1 + rest);
    members[0] = {"type", type};
    positions[0] = {"pos", pos};
    positions[1] = {"end", end};
    if (shown)
        return {make_object({members, 3 + rest}), members + 3};
    return {make_object({members, 1 + rest}, Flag::hides_positions), members + 1};
}

// Whether the value has the form of the node that recovery makes.
inline bool is_error_node(Value value) {
    const std::span<const Member> members = value.members();
    return !members.empty() && members.front().key == "type" &&
           members.front().value.as_string() == "Error" && value["raw"].is_string();
}

// An object's member, which may be a position that a node hides. Absent if there is none.
inline Value find_member(Workspace& workspace, Value object, std::string_view key) {
    if (is_draft(object))
        return object.is_object() ? ledger::find(workspace.steps, object, key) : make_absent();
    const std::span<const Member> shown = object.members();
    const std::size_t hidden = has_flag(object, Flag::hides_positions) ? 2 : 0;
    workspace.spend(shown.size() * (1 + key.size() / 64));
    for (const Member& member : std::span(shown.data(), shown.size() + hidden))
        // The keys that a grammar spells alike share their bytes.
        if (member.key.size() == key.size() && (member.key.data() == key.data() || member.key == key))
            return ValueBits::load(member.value);
    return make_absent();
}

} // namespace pegvm::vm
