#pragma once

#include "vm/match/instructions.hpp"

#include <algorithm>
#include <optional>
#include <span>

namespace pegvm::vm {

// Runs of instructions that get one handler, and so one indirect jump. The first that fits is taken.
#define PEGVM_SUPERINSTRUCTIONS(TWO, THREE)                                                                  \
    THREE(set, span, byte)                                                                                   \
    TWO(span, byte)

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
    for (const Run& run : runs)
        if (run.length <= code.size() &&
            std::equal(run.ops.begin(), run.ops.begin() + run.length, code.begin(),
                       [](Op op, const Instruction& instruction) { return op == instruction.op; }))
            return &run - runs;
    return std::nullopt;
}

} // namespace pegvm::vm
