#include "vm/ast/drafts.hpp"

#include "vm/value/ledger.hpp"

namespace pegvm::vm {

Value flatten(Workspace& workspace, Value draft) {
    Value& known = draft_of(draft).flat;
    if (known.is_null())
        known = draft.is_object() ? ledger::flatten(workspace.arena, draft)
                                  : rope::flatten(workspace.arena, draft);
    return known;
}

Value wholly_flat(Workspace& workspace, Value value) {
    if (!workspace.has_drafts)
        return value;
    Buffer<WalkLevel>& levels = workspace.levels;
    const auto enter = [&](Value container) {
        if (container.is_array() || container.is_object())
            levels.push_back({container.items().data(), container.members().data(),
                              static_cast<std::uint32_t>(container.size()), container.is_object()});
    };
    levels.clear();
    value = flat(workspace, value);
    for (enter(value); !levels.empty();) {
        workspace.spend(1);
        WalkLevel& level = levels.back();
        if (level.left-- == 0) {
            levels.pop_back();
            continue;
        }
        const Value& cell = level.in_object ? level.member++->value : *level.item++;
        // A cell that holds a draft is in the arena, so it is writable, and flattening does not change its
        // meaning.
        if (is_draft(cell))
            const_cast<Value&>(cell) = flatten(workspace, cell);
        enter(cell);
    }
    return value;
}

std::string_view peek_text(Workspace& workspace, Value string, std::size_t from, std::size_t to) {
    if (!is_draft(string))
        return string.as_string().substr(from, to - from);
    workspace.spend((to - from) / 8);
    workspace.text.resize(to - from);
    rope::copy_text(string, from, to, workspace.text.data());
    return {workspace.text.data(), workspace.text.size()};
}

} // namespace pegvm::vm
