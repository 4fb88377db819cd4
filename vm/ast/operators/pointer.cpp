#include "vm/ast/operators/pointer.hpp"

#include "vm/ast/node.hpp"
#include "vm/ast/operators/coerce.hpp"
#include "vm/ast/operators/objects.hpp"
#include "vm/ast/operators/operators.hpp"

// The operators that follow JSON Pointers.
namespace pegvm::vm {
namespace {

std::string_view take_key(Workspace& workspace, std::string_view& pointer) {
    const std::string_view step = take_step(pointer);
    workspace.spend_on(step);
    if (step.find('~') == step.npos)
        return step;
    char* const key = workspace.arena.allocate<char>(step.size()).data();
    return {key, decode_step(step, key)};
}

Value step_into(Workspace& workspace, Value container, std::string_view key) {
    if (!container.is_array())
        return find_member(workspace, container, key);
    return item_at(container, read_index(key).value_or(UINT32_MAX));
}

Value follow_pointer(Workspace& workspace, Value value, std::string_view pointer) {
    while (!pointer.empty() && !is_absent(value))
        value = step_into(workspace, value, take_key(workspace, pointer));
    return value;
}

// A copy of the container with the value at `key`. In an array it replaces `removed` items.
Value with_value(Workspace& workspace, Value container, std::string_view key, Value value,
                 std::size_t removed) {
    if (container.is_object())
        return with_member(workspace, container, key, value);
    const std::size_t size = size_of(container);
    const std::size_t index = key == "-" ? size : read_index(key).value_or(UINT32_MAX);
    if (index + removed > size)
        refuse("jp.add", "an index within the array", make_string(key));
    return with_item(workspace, container, index, removed, value);
}

Value add_at(Workspace& workspace, Value document, Value path, Value value) {
    // Each container on the way, and the key that leads on from it.
    Buffer<Value>& trail = workspace.values;
    trail.clear();
    for (std::string_view pointer = path.as_string(); !pointer.empty();) {
        if (!document.is_array() && !document.is_object())
            throw EvaluationError{"\"jp.add\" found no array or object to hold " + describe(path)};
        const std::string_view key = take_key(workspace, pointer);
        trail.push_back(document);
        trail.push_back(make_string(key));
        document = step_into(workspace, document, key);
    }
    for (std::size_t left = trail.size(); left != 0; left -= 2)
        value = with_value(workspace, trail[left - 2], trail[left - 1].as_string(), value,
                           left == trail.size() ? 0 : 1);
    return value;
}

} // namespace

// The operands are a computed path, an object of the variables, the node, and an object of what paths can
// read of the node beyond its members: `raw`, `children`, and `slots` to index them by.
Value operators::look_up(Workspace& workspace, Operands operands) {
    if (!operands[0].is_string())
        refuse("$", "a string as its path", operands[0]);
    std::string_view pointer = flat(workspace, operands[0]).as_string();
    workspace.spend_on(pointer);
    if (const std::string_view name = take_variable(pointer); !name.empty())
        return follow_pointer(workspace, find_member(workspace, operands[1], name), pointer);
    if (pointer.empty())
        return operands[2];
    const std::string_view key = take_key(workspace, pointer);
    Value value = find_member(workspace, operands[2], key);
    if (key == "children" && !pointer.empty())
        value = find_member(workspace, operands[3], "slots");
    else if (is_absent(value) && key != "slots")
        value = find_member(workspace, operands[3], key);
    return follow_pointer(workspace, value, pointer);
}

// The operands are a path, what was found there, and the default.
Value operators::otherwise(Workspace&, Operands operands) {
    const Value value = is_absent(operands[1]) ? operands[2] : operands[1];
    if (is_absent(value))
        report_missing(operands[0]);
    return value;
}

Value operators::patch_add(Workspace& workspace, Operands operands) {
    Value document = operands[0];
    for (std::size_t index = 1; index + 1 < operands.size(); index += 2)
        document = add_at(workspace, document, operands[index], settled(operands[index + 1]));
    return document;
}

} // namespace pegvm::vm
