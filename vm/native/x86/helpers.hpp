#pragma once

#include "vm/match/matcher.hpp"

// How native code calls the matcher. An exception cannot pass through native code, so it is stored until the
// native code has returned.
namespace pegvm::vm::native {

enum class Ending : std::uint32_t { rejected, accepted, thrown };

// Gives a `Next`, or `helper_threw`.
using Helper = std::uint32_t (*)(MachineState*, std::uint32_t argument) noexcept;
constexpr std::uint32_t helper_threw = 0xFF;

// Null for an instruction that the matcher does not carry out.
Helper helper_for(Op op);
Helper make_room_helper();
Helper check_steps_helper();

[[noreturn]] void rethrow();

} // namespace pegvm::vm::native
