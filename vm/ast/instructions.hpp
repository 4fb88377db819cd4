#pragma once

#include <cstdint>
#include <string_view>

// The AST machine's instructions; docs/internals/instructions.md says what each does.
//
// X(name, role, operand a, operand b, values popped, values pushed). The last two may use `a` and `b`, and
// count only what the action itself has pushed above the node's children.
// clang-format off
#define PEGVM_AST_INSTRUCTIONS(X)                                   \
    X(stop,            tape,       none,     none,    0, 0)         \
    X(splice,          tape,       none,     none,    0, 0)         \
    X(open,            whole,      none,     none,    0, 0)         \
    X(reopen,          whole,      none,     none,    0, 0)         \
    X(drop,            whole,      none,     none,    0, 0)         \
    X(discard,         whole,      none,     none,    0, 0)         \
    X(skip,            whole,      none,     none,    0, 0)         \
    X(token_end,       whole_leaf, none,     none,    0, 0)         \
    X(give_constant,   whole,      constant, none,    0, 0)         \
    X(give_child,      whole,      number,   number,  0, 0)         \
    X(give_array,      whole,      number,   none,    0, 0)         \
    X(give_tuple,      whole,      number,   none,    0, 0)         \
    X(give_object,     whole,      keys,     number,  0, 0)         \
    X(frame_array,     whole,      none,     none,    0, 0)         \
    X(frame_object,    whole,      none,     none,    0, 0)         \
    X(frame_node,      whole,      constant, none,    0, 0)         \
    X(leaf_constant,   whole_leaf, constant, none,    0, 0)         \
    X(leaf_raw,        whole_leaf, none,     none,    0, 0)         \
    X(leaf_number,     whole_leaf, none,     none,    0, 0)         \
    X(leaf_inner,      whole_leaf, number,   number,  0, 0)         \
    X(leaf_unescaped,  whole_leaf, number,   number,  0, 0)         \
    X(leaf_trimmed,    whole_leaf, constant, none,    0, 0)         \
    X(leaf_node,       whole_leaf, constant, none,    0, 0)         \
    X(enter,           first,      number,   none,    0, 0)         \
    X(enter_frame,     first,      none,     none,    0, 0)         \
    X(enter_leaf,      first_leaf, none,     none,    0, 0)         \
    X(remove_nulls,    inner,      none,     none,    0, 0)         \
    X(note_sharing,    inner,      none,     none,    0, 0)         \
    X(constant,        inner,      constant, none,    0, 1)         \
    X(absent,          inner,      none,     none,    0, 1)         \
    X(raw,             inner,      none,     none,    0, 1)         \
    X(pos,             inner,      none,     none,    0, 1)         \
    X(end,             inner,      none,     none,    0, 1)         \
    X(child,           inner,      number,   none,    0, 1)         \
    X(children,        inner,      none,     none,    0, 1)         \
    X(slots,           inner,      none,     none,    0, 1)         \
    X(child_count,     inner,      none,     none,    0, 1)         \
    X(paired_children, inner,      none,     none,    0, 1)         \
    X(local,           inner,      local,    none,    0, 1)         \
    X(settle,          inner,      none,     none,    1, 1)         \
    X(follow,          inner,      constant, number,  1, 1)         \
    X(require,         inner,      constant, none,    1, 1)         \
    X(array,           inner,      number,   none,    a, 1)         \
    X(object,          inner,      keys,     number,  b, 1)         \
    X(node,            inner,      keys,     number,  b + 1, 1)     \
    X(call,            inner,      function, number,  b, 1)         \
    X(search,          inner,      regex,    none,    1, 1)         \
    X(jump,            jump,       forward,  none,    0, 0)         \
    X(jump_unless,     branch,     forward,  none,    1, 0)         \
    X(and_then,        branch,     forward,  none,    1, 0)         \
    X(or_else,         branch,     forward,  none,    1, 0)         \
    X(start_list,      inner,      none,     none,    1, 2)         \
    X(next_item,       branch,     forward,  none,    2, 3)         \
    X(collect_value,   jump,       backward, none,    3, 1)         \
    X(collect_item,    jump,       backward, none,    3, 1)         \
    X(accumulate,      jump,       backward, none,    3, 1)         \
    X(leave,           last,       none,     none,    1, 0)         \
    X(leave_pair,      last,       none,     none,    2, 0)         \
    X(drop_locals,     inner,      number,   none,    a + 1, 1)     \
    X(note_start,      inner,      none,     none,    0, 0)         \
    X(child_start,     inner,      number,   none,    0, 1)         \
    X(label,           whole,      number,   none,    0, 0)         \
    X(take_labels,     inner,      none,     none,    0, 0)         \
    X(labelled,        inner,      number,   number,  0, 1)         \
    X(count_labelled,  inner,      number,   number,  0, 1)         \
    X(first_labelled,  inner,      number,   none,    0, 1)         \
    X(label_start,     inner,      number,   none,    0, 1)
// clang-format on

namespace pegvm::vm {

enum class AstOp : std::uint8_t {
#define X(name, ...) name,
    PEGVM_AST_INSTRUCTIONS(X)
#undef X
};

// Where an instruction may stand. An action is either a single `whole` instruction, or a sequence from a
// `first` instruction to a `last` one.
enum class AstRole : std::uint8_t { tape, whole, whole_leaf, first, first_leaf, inner, branch, jump, last };

enum class AstOperand : std::uint8_t {
    none,
    number,
    constant,
    // A constant that is an array of `b` strings.
    keys,
    // An operator that takes `b` operands.
    function,
    regex,
    // A value that the action has pushed, counted from its first.
    local,
    // Addresses in the same action.
    forward,
    backward,
};

// `leaf_trimmed` compares with each character in turn, and counts no steps.
constexpr std::size_t most_trimmed_characters = 8;

struct AstInstruction {
    AstOp op;
    std::uint32_t a = 0;
    std::uint32_t b = 0;
};

struct AstOpInfo {
    std::string_view name;
    AstRole role;
    AstOperand a;
    AstOperand b;
};

inline constexpr AstOpInfo ast_op_infos[] = {
#define X(name, role, a, b, ...) {#name, AstRole::role, AstOperand::a, AstOperand::b},
    PEGVM_AST_INSTRUCTIONS(X)
#undef X
};

constexpr const AstOpInfo& info_of(AstOp op) {
    return ast_op_infos[static_cast<std::size_t>(op)];
}

constexpr bool takes_leaf(AstOp op) {
    return info_of(op).role == AstRole::whole_leaf || info_of(op).role == AstRole::first_leaf;
}

constexpr bool pops_frame(AstOp op) {
    using enum AstOp;
    return op == drop || op == discard || op == frame_array || op == frame_object || op == frame_node ||
           op == enter_frame || op == label;
}

struct StackEffect {
    std::int64_t pops;
    std::int64_t pushes;
};

// The effect on the way to the next instruction, or for a jump on the way to its target.
constexpr StackEffect effect_of(const AstInstruction& instruction) {
    const std::int64_t a = instruction.a;
    const std::int64_t b = instruction.b;
    switch (instruction.op) {
#define X(name, role, operand_a, operand_b, pops, pushes)                                                    \
    case AstOp::name: return {pops, pushes};
        PEGVM_AST_INSTRUCTIONS(X)
#undef X
    }
    return {};
}

// What a branch pushes, in place of what it pops, on the way to its target.
constexpr std::uint32_t pushes_when_taken(AstOp branch) {
    return branch == AstOp::jump_unless ? 0 : 1;
}

} // namespace pegvm::vm
