#include "compiler/expression/fuse.hpp"

#include "vm/ast/operators/operators.hpp"

#include <algorithm>

namespace pegvm::compiler {
namespace {

using Action = std::span<const vm::AstInstruction>;
using Fused = std::optional<vm::AstInstruction>;
using vm::Operator;
using enum vm::AstOp;

bool is(Action code, std::initializer_list<vm::AstOp> ops) {
    return std::ranges::equal(code, ops, {}, &vm::AstInstruction::op);
}

bool ends_with_call(Action code, Operator function) {
    return code.back().op == call && code.back().a == static_cast<std::uint32_t>(function);
}

bool builds_node(Action body, vm::AstOp content, std::string_view key, const vm::Constants& constants) {
    return is(body, {constant, content, node}) && body[2].b == 1 &&
           constants.values()[body[2].a].items()[0].as_string() == key;
}

// Whether the code pushes the first children in order, and nothing else.
bool lists_children(Action code) {
    return std::ranges::all_of(code, [&](const vm::AstInstruction& instruction) {
        return instruction.op == child && instruction.a == &instruction - code.data();
    });
}

// Matches the raw text with a fixed number of code points cut from each end.
Fused fuse_cut(Action body, vm::AstOp fused, const vm::Constants& constants) {
    if (is(body, {raw}))
        return {{fused}};
    if (!is(body, {raw, constant, constant, call}) || !ends_with_call(body, Operator::substr))
        return {};
    const Value from = constants.values()[body[1].a];
    const std::int64_t to = constants.values()[body[2].a].as_int64();
    if (from.kind() != vm::Kind::int64 || from.as_int64() < 0 || from.as_int64() > INT32_MAX || to >= 0 ||
        to < INT32_MIN)
        return {};
    return {{fused, static_cast<std::uint32_t>(from.as_int64()), static_cast<std::uint32_t>(-to)}};
}

// Matches `trim` of the raw text, with a few characters that are all ASCII.
bool trims_ascii(Action body, const vm::Constants& constants) {

    if (!is(body, {raw, constant, call}) || !ends_with_call(body, Operator::trim) || body.back().b != 2)
        return false;
    const Value characters = constants.values()[body[1].a];
    return characters.is_string() && characters.size() <= vm::most_trimmed_characters &&
           vm::is_ascii(characters.as_string());
}

Fused fuse_leaf(Action body, const vm::AstCode& code) {
    const vm::Constants& constants = code.constants;
    if (is(body, {constant}))
        return {{leaf_constant, body[0].a}};
    if (is(body, {raw}))
        return {{leaf_raw}};
    if (trims_ascii(body, constants))
        return {{leaf_trimmed, body[1].a}};
    if (builds_node(body, raw, "raw", constants))
        return {{leaf_node, body[0].a}};
    // The rest take the input for UTF-8.
    if (code.alphabet.is_bytes)
        return {};
    if (is(body, {raw, call}) && ends_with_call(body, Operator::num))
        return {{leaf_number}};
    if (ends_with_call(body, Operator::unescape))
        return fuse_cut(body.first(body.size() - 1), leaf_unescaped, constants);
    return fuse_cut(body, leaf_inner, constants);
}

Fused fuse_frame(Action body, const vm::Constants& constants) {
    if (is(body, {children}))
        return {{frame_array}};
    if (is(body, {paired_children}))
        return {{frame_object}};
    if (builds_node(body, children, "children", constants))
        return {{frame_node, body[0].a}};
    return {};
}

Fused fuse_fixed(Action body, std::uint32_t count) {
    if (count == 0 && is(body, {constant}))
        return {{give_constant, body[0].a}};
    if (count == 0 && is(body, {absent}))
        return {{skip}};
    if (is(body, {child}) && body[0].a < count)
        return {{give_child, count, body[0].a}};
    if (is(body, {children}))
        return {{give_array, count}};
    if (body.size() != count + 1 || !lists_children(body.first(count)))
        return {};
    if (body.back().op == array && body.back().a == count)
        return {{give_tuple, count}};
    if (body.back().op == object && body.back().b == count)
        return {{give_object, body.back().a, count}};
    return {};
}

} // namespace

Fused fuse(Action action, const vm::AstCode& code) {
    if (action.back().op != leave)
        return {};
    const Action body = action.subspan(1, action.size() - 2);
    switch (action.front().op) {
    case enter_leaf: return fuse_leaf(body, code);
    case enter_frame: return fuse_frame(body, code.constants);
    default: return fuse_fixed(body, action.front().a);
    }
}

bool keeps_children(Action action) {
    const Action body = action.subspan(1, action.size() - 2);
    return action.front().op == enter && action.front().a == body.size() && lists_children(body);
}

} // namespace pegvm::compiler
