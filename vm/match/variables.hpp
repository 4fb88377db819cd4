#pragma once

#include "vm/match/bindings.hpp"
#include "vm/match/tape.hpp"
#include "vm/match/terminals.hpp"

namespace pegvm::vm {

// The instructions that read and change the variables.
class Variables {
public:
    Variables(Machine& machine, Bindings& bindings, Terminals& terminals, Tape& tape, MemoryBudget& memory)
        : machine_(machine), bindings_(bindings), terminals_(terminals), tape_(tape), slice_(memory) {}

    Next restore_state(std::uint32_t);
    Next leave_scope(std::uint32_t);
    Next text_start(std::uint32_t);
    Next mark_state(std::uint32_t);
    Next bind(std::uint32_t index);
    Next state(std::uint32_t index);
    Next count(std::uint32_t index);

private:
    bool match_again(Stacks::Id stack);
    bool match_slice(Stacks::Id stack, const Access& access);
    std::optional<std::size_t> number_within_input(const Access& access);
    bool take_characters(const Access& access);

    Machine& machine_;
    Bindings& bindings_;
    Terminals& terminals_;
    Tape& tape_;
    Buffer<Stacks::Id> slice_;
};

} // namespace pegvm::vm
