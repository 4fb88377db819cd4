#pragma once

#include "vm/ast/workspace.hpp"
#include "vm/value/join.hpp"
#include "vm/value/rope.hpp"

// How operators deal with drafts. Operators that slice, grow or index a value take a draft as it is, and the
// others flatten it first.
namespace pegvm::vm {

Value flatten(Workspace& workspace, Value draft);

// The value in a form whose cells can be read. The values in those cells may still be drafts.
inline Value flat(Workspace& workspace, Value value) {
    return is_draft(value) ? flatten(workspace, value) : value;
}

// The value with no draft left anywhere in it. This uses `workspace.levels`.
Value wholly_flat(Workspace& workspace, Value value);

// Joins strings or arrays.
inline Value join(Workspace& workspace, Kind kind, std::span<Value> parts) {
    if (workspace.has_drafts)
        std::ranges::transform(parts, parts.begin(), flat_if_known);
    const Value whole = join(workspace.arena, kind, parts);
    workspace.has_drafts = workspace.has_drafts || is_draft(whole);
    return whole;
}

// Absent if the array has no such item.
inline Value item_at(Value array, std::size_t index) {
    if (index >= size_of(array))
        return make_absent();
    return is_draft(array) ? rope::item(array, index) : array.items()[index];
}

// The string's bytes in [from, to), which last until `workspace.text` is next used.
std::string_view peek_text(Workspace& workspace, Value string, std::size_t from, std::size_t to);

} // namespace pegvm::vm
