#pragma once

#include "vm/support/budget.hpp"
#include "vm/tape/mark.hpp"

#include <array>

// The part of a match's state that the engines read and write by themselves.
namespace pegvm::vm {

// What a memoised routine began with.
struct MemoStart {
    std::uint32_t work;
    // The key of the variables that it may read, and may have changed by its end, or 0.
    std::uint32_t state;
};

// An entry of the call stack.
union Cell {
    const void* return_address;
    // A count, or a position that is counted from `Bounds::origin`.
    std::int64_t number;
    MemoStart memo;
};

// Where to go on after a failure. Addresses belong to the engine that is running.
struct Backtrack {
    const void* address;
    const std::uint8_t* position;
    Cell* cells;
    Mark* tape;
};

// What an engine keeps in machine registers, as it does the steps that are left. It writes them back before
// it calls the matcher. The stack pointers point past their top entries.
struct Registers {
    const std::uint8_t* position;
    Cell* cells;
    Backtrack* backtracks;
    Mark* tape;
};

// An engine must call `make_room` when a stack pointer has reached its limit, before it pushes.
struct Bounds {
    const std::uint8_t* begin;
    const std::uint8_t* end;
    // Where the input would begin, had none of it been let go.
    std::uintptr_t origin;
    const Cell* cell_limit;
    const Backtrack* backtrack_limit;
    const Mark* tape_limit;
    std::uint32_t* fresh_from;
    // The farthest position of any failure or waypoint, and each waypoint's own, which may be null.
    const std::uint8_t* farthest;
    const std::uint8_t** reached;
    // No failure or waypoint counts at this position.
    const std::uint8_t* quiet;
    // For each backtrack entry from the first on, the height of the trail that `save_state` found.
    const Backtrack* first_backtrack;
    std::uint32_t* saved_heights;
    // The value of each variable, which is 0 while it has no text.
    const std::uint32_t* variables;
    // Regexes may look behind as far as this many bytes before the input, which may be a negative number.
    std::ptrdiff_t history;
    // An engine sets this when an instruction finds no more input to look at.
    bool saw_end;
    // The input will go on, so such an instruction suspends the match instead.
    bool suspends;
};

// Where an engine goes on, with the one register that only it uses.
struct Suspension {
    const void* address;
    const std::uint8_t* leaf_start;
    // The instruction, if it is one that looks at the next byte by itself.
    std::uint32_t instruction = 0;
};

// The spaces between two tokens that were skipped last.
struct Gap {
    const std::uint8_t* start;
    std::size_t length;
    // The byte after them, or ByteSet::end_of_input.
    std::uint32_t symbol;
};

struct MachineState {
    Registers registers{};
    Bounds bounds{};
    Gap gap{};
    Suspension suspension{};
    StepBudget steps;
    std::uint32_t trail_height = 0;
    // Guesses at how long spans will be. They change only the speed.
    std::array<std::uint8_t, 256> run_lengths{};
};

// Where an instruction that the matcher carries out sends the engine.
enum class Next : std::uint8_t { proceed, branch, ret, fail, suspend };

} // namespace pegvm::vm
