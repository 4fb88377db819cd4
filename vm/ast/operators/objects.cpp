#include "vm/ast/operators/objects.hpp"

#include "vm/ast/node.hpp"
#include "vm/ast/operators/coerce.hpp"
#include "vm/ast/operators/operators.hpp"
#include "vm/value/join.hpp"

namespace pegvm::vm {
namespace {

// Below this many members, searching and copying cost less than a ledger would.
constexpr std::size_t smallest_ledger = 16;

// A ledger is not worth making for a single edit, so an object gets one only if it has been edited before.
bool wants_ledger(Value object) {
    return is_draft(object) || (object.size() >= smallest_ledger &&
                                (has_flag(object, Flag::joined) || has_flag(object, Flag::roomy)));
}

Value edited(Workspace& workspace, Value object, const Member& member) {
    workspace.has_drafts = true;
    return ledger::edit(workspace.arena, workspace.steps, object, member);
}

Value to_object(Value value, std::string_view user) {
    if (!value.is_object())
        refuse(user, "an object", value);
    return value;
}

// The member's index, or the object's size.
std::size_t place_of(Workspace& workspace, Value object, std::string_view key) {
    const std::span<const Member> members = object.members();
    workspace.spend(members.size() * (1 + key.size() / 64));
    return std::ranges::find(members, key, &Member::key) - members.begin();
}

// A copy of the object with `removed` members at `place` replaced. Hidden positions stay behind it.
Value spliced(Workspace& workspace, Value object, std::size_t place, std::size_t removed,
              std::span<const Member> added) {
    const bool hides = has_flag(object, Flag::hides_positions);
    const std::span<const Member> all(object.members().data(), object.size() + (hides ? 2 : 0));
    const std::span<Member> members = workspace.arena.allocate<Member>(all.size() - removed + added.size());
    auto out = std::ranges::copy(all.first(place), members.begin()).out;
    out = std::ranges::copy(added, out).out;
    std::ranges::copy(all.subspan(place + removed), out);
    return make_object(members.first(object.size() - removed + added.size()),
                       Flag::joined | (hides ? Flag::hides_positions : Flag::none));
}

template <class Pick>
Value list_members(Workspace& workspace, Value operand, std::string_view user, Pick pick) {
    const std::span<const Member> members =
        in_listing_order(workspace, flat(workspace, to_object(operand, user)));
    const std::span<Value> items = workspace.arena.allocate<Value>(members.size());
    std::ranges::transform(members, items.begin(), pick);
    return make_array(items);
}

} // namespace

Value with_member(Workspace& workspace, Value object, std::string_view key, Value value) {
    const Member member{key, settled(value)};
    if (wants_ledger(object))
        return edited(workspace, object, member);
    const std::size_t place = place_of(workspace, object, key);
    if (place != object.size() || has_flag(object, Flag::hides_positions))
        return spliced(workspace, object, place, place != object.size() ? 1 : 0, {&member, 1});
    return join(workspace.arena, Kind::object, std::array{object, make_object({&member, 1})});
}

Value with_item(Workspace& workspace, Value array, std::size_t index, std::size_t removed, Value item) {
    Value parts[] = {rope::cut(workspace.arena, array, 0, index), make_array({&item, 1}, Flag::temporary),
                     rope::cut(workspace.arena, array, index + removed, size_of(array))};
    return join(workspace, Kind::array, parts);
}

Value operators::from_entries(Workspace& workspace, Operands operands) {
    const std::span<const Value> entries = to_array(workspace, operands[0], "fromEntries").items();
    const std::span<Member> members = workspace.arena.allocate<Member>(entries.size());
    std::ranges::transform(entries, members.begin(), [&workspace](Value entry) {
        const Value pair =
            flat(workspace, entry.is_array() ? entry : find_member(workspace, entry, "children"));
        if (pair.items().size() != 2)
            refuse("fromEntries", "pairs of a key and a value", pair.is_array() ? pair : entry);
        return Member{to_text(workspace, pair.items()[0]).as_string(), pair.items()[1]};
    });
    return make_object(workspace.keys.merge_repeats(members));
}

Value operators::keys(Workspace& workspace, Operands operands) {
    return list_members(workspace, operands[0], "keys",
                        [](const Member& member) { return make_string(member.key); });
}

Value operators::values(Workspace& workspace, Operands operands) {
    return list_members(workspace, operands[0], "values", [](const Member& member) { return member.value; });
}

Value operators::entries(Workspace& workspace, Operands operands) {
    return list_members(workspace, operands[0], "entries", [&workspace](const Member& member) {
        return make_array(workspace.arena.copy<Value>(std::array{make_string(member.key), member.value}));
    });
}

Value operators::set_members(Workspace& workspace, Operands operands) {
    Value object = to_object(operands[0], "o.set");
    for (std::size_t index = 1; index + 1 < operands.size(); index += 2)
        object = with_member(workspace, object, to_text(workspace, operands[index]).as_string(),
                             operands[index + 1]);
    return object;
}

Value operators::delete_members(Workspace& workspace, Operands operands) {
    Value object = to_object(operands[0], "o.del");
    for (const Value operand : operands.subspan(1)) {
        const std::string_view key = to_text(workspace, operand).as_string();
        if (wants_ledger(object))
            object = edited(workspace, object, {key, make_absent()});
        else if (const std::size_t place = place_of(workspace, object, key); place != object.size())
            object = spliced(workspace, object, place, 1, {});
    }
    return object;
}

} // namespace pegvm::vm
