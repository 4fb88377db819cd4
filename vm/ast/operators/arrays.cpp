#include "vm/ast/node.hpp"
#include "vm/ast/operators/coerce.hpp"
#include "vm/ast/operators/compare.hpp"
#include "vm/ast/operators/operators.hpp"

namespace pegvm::vm {
namespace {

// JavaScript's slice, in which a negative index counts from the end.
Value slice_of(Arena& arena, Value array, std::int64_t from, std::int64_t to) {
    const auto size = static_cast<std::int64_t>(size_of(array));
    const auto place = [size](std::int64_t index) {
        return std::clamp<std::int64_t>(index < 0 ? size + index : index, 0, size);
    };
    return rope::cut(arena, array, place(from), std::max(place(from), place(to)));
}

std::int64_t find_item(Workspace& workspace, Operands operands, std::string_view user) {
    const std::span<const Value> items = to_array(workspace, operands[0], user).items();
    for (const Value& item : items) {
        workspace.spend(1);
        if (are_equal(workspace, item, operands[1]))
            return &item - items.data();
    }
    return -1;
}

} // namespace

Value operators::items(Workspace& workspace, Operands operands) {
    return to_array(workspace, operands[0], operands[1].as_string());
}

Value operators::concat(Workspace& workspace, Operands operands) {
    workspace.values.clear();
    for (const Value operand : operands)
        workspace.values.push_back(to_array_or_draft(workspace, operand, "concat"));
    return join(workspace, Kind::array, workspace.values);
}

Value operators::push(Workspace& workspace, Operands operands) {
    workspace.values.clear();
    for (const Value operand : operands.subspan(1))
        workspace.values.push_back(settled(operand));
    Value parts[] = {to_array_or_draft(workspace, operands[0], "push"),
                     make_array(workspace.values, Flag::temporary)};
    return join(workspace, Kind::array, parts);
}

Value operators::head(Workspace& workspace, Operands operands) {
    const Value array = to_array_or_draft(workspace, operands[0], "head");
    const std::int32_t count = to_int32(workspace, operands[1]);
    return count >= 0 ? slice_of(workspace.arena, array, 0, count)
                      : slice_of(workspace.arena, array, count, INT64_MAX);
}

Value operators::slice(Workspace& workspace, Operands operands) {
    const Value array = to_array_or_draft(workspace, operands[0], "slice");
    return slice_of(workspace.arena, array, to_int32(workspace, operands[1]),
                    to_int32(workspace, operands[2]));
}

Value operators::sort(Workspace& workspace, Operands operands) {
    struct Entry {
        std::string_view text;
        const Value* item;
    };
    const std::span<const Value> items = to_array(workspace, operands[0], "sort").items();
    const std::span<Entry> entries = workspace.arena.allocate<Entry>(items.size());
    std::ranges::transform(items, entries.begin(), [&workspace](const Value& item) {
        return Entry{to_plain_text(workspace, item).as_string(), &item};
    });
    // Ties are broken by address. That keeps the sort stable without std::stable_sort, which would allocate.
    std::sort(entries.begin(), entries.end(), [&workspace](const Entry& left, const Entry& right) {
        const std::strong_ordering order = compare_text(workspace, left.text, right.text);
        return std::is_eq(order) ? left.item < right.item : std::is_lt(order);
    });
    const std::span<Value> sorted = workspace.arena.allocate<Value>(items.size());
    std::ranges::transform(entries, sorted.begin(), [](const Entry& entry) { return *entry.item; });
    return make_array(sorted);
}

Value operators::reverse(Workspace& workspace, Operands operands) {
    const std::span<Value> items = workspace.arena.copy(to_array(workspace, operands[0], "reverse").items());
    std::reverse(items.begin(), items.end());
    return make_array(items);
}

Value operators::includes(Workspace& workspace, Operands operands) {
    return make_bool(find_item(workspace, operands, "in") >= 0);
}

Value operators::index_of(Workspace& workspace, Operands operands) {
    return make_int(find_item(workspace, operands, "indexOf"));
}

Value operators::zip(Workspace& workspace, Operands operands) {
    const std::span<const Value> left = to_array(workspace, operands[0], "zip").items();
    const std::span<const Value> right = to_array(workspace, operands[1], "zip").items();
    const std::span<Value> pairs = workspace.arena.allocate<Value>(std::min(left.size(), right.size()));
    for (std::size_t index = 0; index < pairs.size(); ++index)
        pairs[index] = make_array(workspace.arena.copy<Value>(std::array{left[index], right[index]}));
    return make_array(pairs);
}

// The operands are foldl's two, then the type, pos and end of the node being transformed.
Value operators::fold_left(Workspace& workspace, Operands operands) {
    Value tree = settled(operands[0]);
    const Value steps = to_array(workspace, operands[1], "foldl");
    for (const Value& item : steps.items()) {
        const Value own = item.is_array() ? item : find_member(workspace, item, "children");
        const std::span<const Value> rest =
            own.is_array() ? flat(workspace, own).items() : std::span(&item, 1);
        const std::span<Value> children = workspace.arena.allocate<Value>(1 + rest.size());
        children[0] = tree;
        std::ranges::copy(rest, children.begin() + 1);

        const Value end = find_member(workspace, item, "end");
        const NewNode node =
            start_node(workspace, operands[2], operands[3], end.is_number() ? end : operands[4], 1);
        *node.rest = {"children", make_array(children)};
        tree = node.value;
    }
    return tree;
}

} // namespace pegvm::vm
