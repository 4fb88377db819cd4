#pragma once

#include "vm/match/code.hpp"

namespace pegvm::vm::native {

// What is known on every path that leads to an instruction.
struct Knowledge {
    static constexpr std::uint32_t unknown = UINT32_MAX;

    bool is_reached = false;
    // The next symbol is in its register already.
    bool has_symbol = true;
    // The `choice` that pushed the latest backtrack entry.
    std::uint32_t choice = unknown;
};

std::vector<Knowledge> analyse_flow(const MatchCode& code);

} // namespace pegvm::vm::native
