#pragma once

#include "vm/native/x86/assembler.hpp"
#include "vm/native/x86/flow.hpp"
#include "vm/native/x86/helpers.hpp"
#include "vm/native/x86/tables.hpp"

namespace pegvm::vm::native {

// The machine's registers. The first six survive calls of helpers by the System V convention, and the helper
// stub keeps or restores the rest. rcx and rdx are scratch.
namespace reg {
constexpr Gpq position = x86::rbx, end = x86::r12, cells = x86::r13, backtracks = x86::r14, tape = x86::r15;
constexpr Gpq state = x86::rbp;
constexpr Gpq steps = x86::r11, begin = x86::r10, leaf_start = x86::r9, sets = x86::r8, fresh_from = x86::rdi;
// The last position from which a whole vector can be read.
constexpr Gpq vector_limit = x86::rsi;
// The byte at the position, or ByteSet::end_of_input.
constexpr Gpd symbol = x86::eax;
constexpr Ymm low_nibbles = x86::ymm15, nibble_bits = x86::ymm14, last_control = x86::ymm13;
} // namespace reg

// Translates one instruction at a time. Its stacks are the matcher's, so the native stack never grows.
class Translator final {
public:
    Translator(const MatchCode& code, const Tables& tables, asmjit::CodeHolder& holder);

    // False if the assembler ran out of memory.
    bool translate();
    std::size_t offset_of(std::uint32_t address) const { return a_.offset_of(landings_[address]); }

private:
    using Label = asmjit::Label;
    // Code that is seldom run, and comes after all the rest.
    struct Cold {
        Label label;
        std::uint32_t instruction;
        std::function<void()> emit;
    };

    // translator.cpp: the frame, the stacks and control.
    void emit_entry();
    void emit_resumption();
    void emit_stubs();
    void emit_load_registers();
    void emit_save_registers();
    void emit_instruction(const Instruction& instruction);
    void emit_stack_instruction(const Instruction& instruction);
    void emit_state_instruction(const Instruction& instruction);
    void emit_tape_instruction(const Instruction& instruction);
    void emit_backtrack(std::uint32_t choice);
    void emit_return();
    void emit_helper_call(Helper helper, std::uint32_t argument);
    void emit_delegated(const Instruction& instruction, const Label& target, const Label& failure,
                        const Label& onward);
    void emit_offset(const Gpq& from, std::uint32_t back);
    void emit_from_origin(const asmjit::Operand& position);
    void emit_room_check(const Gpq& top, std::size_t limit);
    void emit_spend(const asmjit::Operand& count);
    void emit_spend_for_rewind();
    // A label for code that is emitted after all the instructions, off the hot path.
    Label cold(std::function<void()> emit);
    Label target_of(std::uint32_t address);
    // Leaves in rdx the address at which a suspended match goes on with the code at the label.
    void emit_resumption_address(const Label& again);
    Label failure() { return target_of(fail_address); }

    // terminals.cpp: the instructions that read the input.
    void emit_load_symbol();
    void need_symbol();
    // Jumps if the symbol is in the set and `when` is true, or if it is not and `when` is false.
    void emit_set_test(std::uint32_t index, bool bytes_only, bool when, const Label& target);
    void emit_test(const Instruction& instruction);
    void emit_literal(const Instruction& instruction);
    void emit_dispatch(const Instruction& instruction);
    void emit_gap_instruction(const Instruction& instruction);
    void emit_span(std::uint32_t set);
    void emit_start_anchor(const Instruction& instruction);
    void emit_vector_span(std::uint32_t set, const Label& tail);
    void emit_vector_test(const Tables::Set& table);
    Label last_vector_routine(const Tables::Set& table);
    void emit_guessed_advance(const Label& whole_vector);

    const MatchCode& code_;
    const Tables& tables_;
    bool failed_ = false;
    Assembler a_;
    std::vector<Knowledge> known_;
    std::vector<Label> labels_;
    // Where an indirect jump to each instruction lands. That is on an `endbr64` before its label, if there
    // can be such a jump.
    std::vector<Label> landings_;
    // For each choice, the code that pops its entry and goes straight to its target.
    std::vector<Label> backtrack_labels_;
    std::vector<Cold> cold_;
    // What `last_vector_routine` has made, by the way that a set is tested.
    std::map<std::pair<Vectorisation, bool>, Label> last_vector_routines_;
    Label helper_stub_, suspend_, thrown_, exit_;
    std::uint32_t address_ = 0;
    std::size_t guessed_runs_ = 0;
    bool may_be_quiet_ = false;
};

// A member of the MachineState.
inline x86::Mem in_state(std::size_t offset, std::uint32_t size = 8) {
    return x86::ptr(reg::state, static_cast<std::int32_t>(offset), size);
}
inline x86::Mem in_bounds(std::size_t offset, std::uint32_t size = 8) {
    return in_state(offsetof(MachineState, bounds) + offset, size);
}
inline x86::Mem in_suspension(std::size_t offset) {
    return x86::qword_ptr(reg::state, static_cast<std::int32_t>(offsetof(MachineState, suspension) + offset));
}
inline x86::Mem in_gap(std::size_t offset) {
    return x86::ptr(reg::state, static_cast<std::int32_t>(offsetof(MachineState, gap) + offset));
}

} // namespace pegvm::vm::native
