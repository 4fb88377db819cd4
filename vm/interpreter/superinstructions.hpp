#pragma once

#include "vm/match/instructions.hpp"

#include <algorithm>
#include <optional>
#include <span>

namespace pegvm::vm {

// Runs of instructions that get one handler, and so one indirect jump. The first that fits is taken. They are
// what tokens, the spaces after them, fields of fixed width, and guarded attempts compile to.
#define PEGVM_SUPERINSTRUCTIONS(TWO, THREE)                                                                  \
    THREE(set, span, byte)                                                                                   \
    THREE(set, span, set)                                                                                    \
    THREE(byte, span, byte)                                                                                  \
    THREE(byte, span, call)                                                                                  \
    THREE(advance, span, byte)                                                                               \
    THREE(leaf_start, advance, span)                                                                         \
    THREE(leaf_start, byte, span)                                                                            \
    THREE(byte, leaf, span)                                                                                  \
    THREE(byte, leaf, jump)                                                                                  \
    THREE(span, byte, span)                                                                                  \
    THREE(span, leaf_start, byte)                                                                            \
    THREE(advance, span, mark)                                                                               \
    THREE(mark, byte, jump)                                                                                  \
    THREE(test_set, choice, call)                                                                            \
    THREE(test_set, test_past_space, test_past_gap)                                                          \
    THREE(test_set, test_past_space, choice)                                                                 \
    THREE(gap, span, test_set)                                                                               \
    TWO(gap_end, ret)                                                                                        \
    THREE(set, set, set)                                                                                     \
    THREE(set, set, byte)                                                                                    \
    THREE(byte, set, set)                                                                                    \
    TWO(set, set)                                                                                            \
    TWO(set, byte)                                                                                           \
    TWO(byte, set)                                                                                           \
    TWO(byte, byte)                                                                                          \
    TWO(span, byte)                                                                                          \
    TWO(span, set)                                                                                           \
    TWO(span, ret)                                                                                           \
    TWO(span, call)                                                                                          \
    TWO(span, jump)                                                                                          \
    TWO(span, test_byte)                                                                                     \
    TWO(span, test_set)                                                                                      \
    TWO(span, dispatch)                                                                                      \
    TWO(byte, span)                                                                                          \
    TWO(set, span)                                                                                           \
    TWO(advance, span)                                                                                       \
    TWO(byte, jump)                                                                                          \
    TWO(set, jump)                                                                                           \
    TWO(literal, jump)                                                                                       \
    TWO(leaf, jump)                                                                                          \
    TWO(leaf_start, byte)                                                                                    \
    TWO(mark, mark)                                                                                          \
    TWO(mark, call)                                                                                          \
    TWO(mark, ret)                                                                                           \
    TWO(choice, call)                                                                                        \
    TWO(test_set, choice)                                                                                    \
    TWO(test_byte, choice)                                                                                   \
    TWO(test_set, call)                                                                                      \
    TWO(test_set, ret)

// The index in that list of the run that `code` begins with.
inline std::optional<std::size_t> find_superinstruction(std::span<const Instruction> code) {
    struct Run {
        std::size_t length;
        std::array<Op, 3> ops;
    };
#define PEGVM_TWO(a, b) {2, {Op::a, Op::b}},
#define PEGVM_THREE(a, b, c) {3, {Op::a, Op::b, Op::c}},
    static constexpr Run runs[] = {PEGVM_SUPERINSTRUCTIONS(PEGVM_TWO, PEGVM_THREE)};
#undef PEGVM_TWO
#undef PEGVM_THREE
    // For each pair of instructions, whether any run begins with it. Most pairs are in none.
    static constexpr auto begins_run = [] {
        std::array<std::array<bool, op_infos.size()>, op_infos.size()> pairs{};
        for (const Run& run : runs)
            pairs[static_cast<std::size_t>(run.ops[0])][static_cast<std::size_t>(run.ops[1])] = true;
        return pairs;
    }();
    if (code.size() < 2 ||
        !begins_run[static_cast<std::size_t>(code[0].op)][static_cast<std::size_t>(code[1].op)])
        return std::nullopt;
    for (const Run& run : runs)
        if (run.length <= code.size() &&
            std::equal(run.ops.begin(), run.ops.begin() + run.length, code.begin(),
                       [](Op op, const Instruction& instruction) { return op == instruction.op; }))
            return &run - runs;
    return std::nullopt;
}

} // namespace pegvm::vm
