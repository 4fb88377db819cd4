#include "vm/native/x86/translator.hpp"

#include "vm/support/cpu.hpp"

#include <bit>
#include <utility>

namespace pegvm::vm::native {
namespace {

using x86::rcx;
using x86::rdx;

constexpr std::array saved_by_callee{x86::rbx, x86::rbp, x86::r12, x86::r13, x86::r14, x86::r15};
constexpr std::int32_t entry_size = sizeof(Backtrack), cell_size = sizeof(Cell), mark_size = sizeof(Mark);

static_assert(std::has_single_bit(sizeof(Backtrack)));

constexpr std::array<std::pair<Gpq, std::size_t>, 5> machine_registers{{
    {reg::position, offsetof(MachineState, registers.position)},
    {reg::cells, offsetof(MachineState, registers.cells)},
    {reg::backtracks, offsetof(MachineState, registers.backtracks)},
    {reg::tape, offsetof(MachineState, registers.tape)},
    {reg::steps, offsetof(MachineState, steps.left)},
}};

// A member of the latest backtrack entry, or with `above` of the next one.
x86::Mem in_entry(std::size_t offset, bool above = false) {
    return x86::qword_ptr(reg::backtracks, static_cast<std::int32_t>(offset) - (above ? 0 : entry_size));
}

x86::Mem top_cell() {
    return x86::qword_ptr(reg::cells, -cell_size);
}

std::int32_t minus(std::uint32_t count) {
    return -static_cast<std::int32_t>(count);
}

} // namespace

Translator::Translator(const MatchCode& code, const Tables& tables, asmjit::CodeHolder& holder)
    : code_(code), tables_(tables), a_(holder, failed_), known_(analyse_flow(code)),
      backtrack_labels_(code.instructions.size()) {
    may_be_quiet_ =
        std::ranges::any_of(code.instructions, [](const Instruction& each) { return each.op == Op::quiet; });
    labels_.reserve(code.instructions.size());
    while (labels_.size() < code.instructions.size())
        labels_.push_back(a_.make_label());
    landings_ = labels_;
    const auto add_landing = [&](std::uint32_t address) {
        if (landings_[address] == labels_[address])
            landings_[address] = a_.make_label();
    };
    add_landing(reject_address);
    for (std::uint32_t address = 0; address < code.instructions.size(); ++address) {
        const auto [op, argument, target] = code.instructions[address];
        if (op == Op::call)
            add_landing(address + 1);
        else if (op == Op::choice || op == Op::except || op == Op::dispatch || op == Op::arm)
            add_landing(target);
    }
    helper_stub_ = a_.make_label();
    thrown_ = a_.make_label();
    suspend_ = a_.make_label();
    exit_ = a_.make_label();
}

bool Translator::translate() {
    emit_entry();
    for (address_ = 0; address_ < code_.instructions.size() && !failed_; ++address_) {
        if (landings_[address_] != labels_[address_]) {
            a_.bind(landings_[address_]);
            a_.endbr64();
        }
        a_.bind(labels_[address_]);
        if (known_[address_].is_reached)
            emit_instruction(code_.instructions[address_]);
    }
    // Cold code may add more.
    for (std::size_t i = 0; i < cold_.size() && !failed_; ++i) {
        a_.bind(cold_[i].label);
        address_ = cold_[i].instruction;
        std::exchange(cold_[i].emit, {})();
    }
    emit_stubs();
    return !failed_;
}

Translator::Label Translator::cold(std::function<void()> emit) {
    return cold_.emplace_back(Cold{a_.make_label(), address_, std::move(emit)}).label;
}

// Failing under a known choice needs no indirect jump.
Translator::Label Translator::target_of(std::uint32_t address) {
    const std::uint32_t choice = known_[address_].choice;
    if (address != fail_address || choice == Knowledge::unknown)
        return labels_[address];
    if (!is_valid(backtrack_labels_[choice]))
        backtrack_labels_[choice] = cold([this, choice] { emit_backtrack(choice); });
    return backtrack_labels_[choice];
}

void Translator::emit_resumption_address(const Label& again) {
    a_.lea(rdx, x86::ptr(cold([this, again] {
               a_.endbr64();
               a_.jmp(again);
           })));
}

void Translator::emit_entry() {
    a_.endbr64();
    for (const Gpq& saved : saved_by_callee)
        a_.push(saved);
    a_.mov(reg::state, x86::rdi);
    a_.mov(reg::end, in_bounds(offsetof(Bounds, end)));
    emit_load_registers();
    a_.mov(reg::leaf_start, in_suspension(offsetof(Suspension, leaf_start)));
    a_.mov(rcx, in_suspension(offsetof(Suspension, address)));
    a_.test(rcx, rcx);
    a_.jnz(cold([this] { emit_resumption(); }));
    emit_stack_instruction({Op::choice, 0, reject_address});
    a_.jmp(labels_[start_address]);
}

// Jumps to the address in rcx. The code there may rely on the symbol register, so that is loaded first.
void Translator::emit_resumption() {
    const Label loaded = a_.make_label();
    a_.mov(in_suspension(offsetof(Suspension, address)), 0);
    a_.mov(reg::symbol, ByteSet::end_of_input);
    a_.cmp(reg::position, reg::end);
    a_.je(loaded);
    a_.movzx(reg::symbol, x86::byte_ptr(reg::position));
    a_.bind(loaded);
    a_.jmp(rcx);
}

void Translator::emit_load_registers() {
    for (const auto& [machine_register, offset] : machine_registers)
        a_.mov(machine_register, in_state(offset));
    a_.mov(reg::begin, in_bounds(offsetof(Bounds, begin)));
    a_.mov(reg::fresh_from, in_bounds(offsetof(Bounds, fresh_from)));
    a_.mov(reg::sets, reinterpret_cast<std::uintptr_t>(tables_.sets()));
    a_.lea(reg::vector_limit, x86::ptr(reg::end, -32));
    if (cpu_has_avx2()) {
        static constexpr std::uint64_t constants[] = {0x0F0F0F0F0F0F0F0F, 0x8040201008040201,
                                                      0x1F1F1F1F1F1F1F1F};
        a_.mov(rdx, reinterpret_cast<std::uintptr_t>(constants));
        a_.vpbroadcastq(reg::low_nibbles, x86::qword_ptr(rdx));
        a_.vpbroadcastq(reg::nibble_bits, x86::qword_ptr(rdx, 8));
        a_.vpbroadcastq(reg::last_control, x86::qword_ptr(rdx, 16));
    }
}

void Translator::emit_save_registers() {
    for (const auto& [machine_register, offset] : machine_registers)
        a_.mov(in_state(offset), machine_register);
    if (cpu_has_avx2())
        a_.vzeroupper();
}

void Translator::emit_stubs() {
    // Takes the helper in rdx and its argument in ecx, and gives the result in ecx. The two pushes also align
    // the stack.
    a_.bind(helper_stub_);
    emit_save_registers();
    a_.push(x86::rax);
    a_.push(reg::leaf_start);
    a_.mov(x86::rdi, reg::state);
    a_.mov(x86::esi, x86::ecx);
    a_.call(rdx);
    a_.mov(x86::ecx, x86::eax);
    a_.pop(reg::leaf_start);
    a_.pop(x86::rax);
    emit_load_registers();
    a_.ret();

    // Takes the address to go on at in rdx.
    a_.bind(suspend_);
    a_.mov(in_suspension(offsetof(Suspension, address)), rdx);
    a_.mov(in_suspension(offsetof(Suspension, leaf_start)), reg::leaf_start);
    a_.mov(x86::eax, static_cast<std::uint32_t>(Ending::rejected));
    a_.jmp(exit_);

    a_.bind(thrown_);
    a_.mov(x86::eax, static_cast<std::uint32_t>(Ending::thrown));
    a_.bind(exit_);
    emit_save_registers();
    for (std::size_t i = saved_by_callee.size(); i-- > 0;)
        a_.pop(saved_by_callee[i]);
    a_.ret();
}

void Translator::emit_helper_call(Helper helper, std::uint32_t argument) {
    a_.mov(rdx, reinterpret_cast<std::uintptr_t>(helper));
    a_.mov(x86::ecx, argument);
    a_.call(helper_stub_);
    a_.cmp(x86::ecx, helper_threw);
    a_.je(thrown_);
}

void Translator::emit_delegated(const Instruction& instruction, const Label& target, const Label& failure,
                                const Label& onward) {
    const Label again = a_.make_label();
    a_.bind(again);
    emit_helper_call(helper_for(instruction.op), operand_of(instruction));
    for (const auto& [next, label] :
         {std::pair{Next::proceed, onward}, {Next::branch, target}, {Next::fail, failure}}) {
        if (is_valid(label)) {
            a_.cmp(x86::ecx, static_cast<std::uint32_t>(next));
            a_.je(label);
        }
    }
    emit_resumption_address(again);
    a_.cmp(x86::ecx, static_cast<std::uint32_t>(Next::suspend));
    a_.je(suspend_);
    emit_return();
}

void Translator::emit_return() {
    a_.sub(reg::cells, cell_size);
    a_.jmp(x86::qword_ptr(reg::cells));
}

void Translator::emit_room_check(const Gpq& top, std::size_t limit) {
    const Label back = a_.make_label();
    a_.cmp(top, in_bounds(limit));
    a_.jae(cold([this, back] {
        emit_helper_call(make_room_helper(), 0);
        a_.jmp(back);
    }));
    a_.bind(back);
}

void Translator::emit_spend(const asmjit::Operand& count) {
    const Label back = a_.make_label();
    a_.emit(x86::Inst::kIdSub, reg::steps, count);
    a_.js(cold([this, back] {
        emit_helper_call(check_steps_helper(), 0);
        a_.jmp(back);
    }));
    a_.bind(back);
}

void Translator::emit_spend_for_rewind() {
    a_.lea(rcx, x86::ptr(reg::position, 1));
    a_.sub(rcx, in_entry(offsetof(Backtrack, position)));
    emit_spend(rcx);
}

void Translator::emit_backtrack(std::uint32_t choice) {
    emit_spend_for_rewind();
    a_.sub(reg::backtracks, entry_size);
    a_.mov(reg::position, in_entry(offsetof(Backtrack, position), true));
    a_.mov(reg::cells, in_entry(offsetof(Backtrack, cells), true));
    a_.mov(reg::tape, in_entry(offsetof(Backtrack, tape), true));
    if (choice == Knowledge::unknown || code_.is_locating)
        a_.jmp(in_entry(offsetof(Backtrack, address), true));
    else
        a_.jmp(labels_[code_.instructions[choice].target]);
}

// Leaves the offset in ecx.
void Translator::emit_offset(const Gpq& from, std::uint32_t back) {
    a_.lea(rcx, x86::ptr(from, minus(back)));
    a_.sub(rcx, reg::begin);
}

// Leaves in rcx the position's distance from the origin.
void Translator::emit_from_origin(const asmjit::Operand& position) {
    a_.emit(x86::Inst::kIdMov, rcx, position);
    a_.sub(rcx, in_bounds(offsetof(Bounds, origin)));
}

void Translator::emit_instruction(const Instruction& instruction) {
    switch (instruction.op) {
    case Op::byte:
    case Op::set:
    case Op::test_byte:
    case Op::test_set:
    case Op::take_byte:
    case Op::take_set: return emit_test(instruction);
    case Op::literal: return emit_literal(instruction);
    case Op::dispatch: return emit_dispatch(instruction);
    case Op::span: return emit_span(instruction.argument);
    case Op::gap:
    case Op::gap_end:
    case Op::test_past_space:
    case Op::test_past_gap: return emit_gap_instruction(instruction);
    case Op::mark:
    case Op::leaf_start:
    case Op::leaf:
    case Op::fixed_leaf: return emit_tape_instruction(instruction);
    case Op::save_state:
    case Op::restore_state:
    case Op::enter_scope:
    case Op::leave_scope: return emit_state_instruction(instruction);
    case Op::automaton: emit_start_anchor(instruction); break;
    case Op::state:
        if (const Access& access = code_.accesses[instruction.argument];
            access.action == Access::Action::bound) {
            static_assert(Stacks::empty == 0);
            a_.mov(rcx, in_bounds(offsetof(Bounds, variables)));
            a_.cmp(x86::dword_ptr(rcx, static_cast<std::int32_t>(access.variable * sizeof(Stacks::Id))), 0);
            a_.je(target_of(instruction.target));
            return;
        }
        break;
    case Op::advance:
        a_.cmp(reg::position, reg::end);
        a_.je(failure());
        a_.inc(reg::position);
        return;
    case Op::reach:
        a_.cmp(reg::position, in_bounds(offsetof(Bounds, farthest)));
        a_.jb(labels_[address_ + 1]);
        if (may_be_quiet_) {
            a_.cmp(reg::position, in_bounds(offsetof(Bounds, quiet)));
            a_.je(labels_[address_ + 1]);
        }
        a_.mov(rcx, in_bounds(offsetof(Bounds, reached)));
        a_.mov(in_bounds(offsetof(Bounds, farthest)), reg::position);
        a_.mov(x86::qword_ptr(rcx, static_cast<std::int32_t>(instruction.argument * sizeof(void*))),
               reg::position);
        return;
    case Op::unless_thorough:
        a_.cmp(in_state(offsetof(MachineState, steps.is_thorough), 1), 0);
        a_.je(target_of(instruction.target));
        return;
    case Op::memo: {
        const x86::Mem fresh_from =
            x86::dword_ptr(reg::fresh_from, static_cast<std::int32_t>(instruction.argument * 4));
        const Label target = target_of(instruction.target), failed = failure(),
                    onward = labels_[address_ + 1];
        emit_offset(reg::position, 0);
        a_.cmp(x86::ecx, fresh_from);
        a_.jb(cold([=, this] { emit_delegated(instruction, {}, failed, onward); }));
        a_.inc(x86::ecx);
        a_.mov(fresh_from, x86::ecx);
        a_.jmp(target);
        return;
    }
    default: break;
    }
    if (helper_for(instruction.op) == nullptr)
        return emit_stack_instruction(instruction);
    // A helper may pop the entry that the flow analysis knows of, so these instructions fail through the
    // general backtracking code.
    const OpInfo& op = info(instruction.op);
    const bool is_terminal = instruction.op == Op::code_point || op.argument == Argument::automaton ||
                             instruction.op == Op::token || op.argument == Argument::access;
    const Label target = op.target != Target::address ? Label()
                         : is_terminal                ? target_of(instruction.target)
                                                      : labels_[instruction.target];
    emit_delegated(instruction, target, labels_[fail_address],
                   op.flow == Flow::next ? labels_[address_ + 1] : Label());
}

void Translator::emit_stack_instruction(const Instruction& instruction) {
    const std::uint32_t target = instruction.target;
    switch (instruction.op) {
    case Op::fail: return emit_backtrack(known_[address_].choice);
    case Op::accept:
    case Op::reject:
        a_.mov(x86::eax, static_cast<std::uint32_t>(instruction.op == Op::accept ? Ending::accepted
                                                                                 : Ending::rejected));
        a_.jmp(exit_);
        return;
    case Op::jump: a_.jmp(target_of(target)); return;
    case Op::call:
        emit_room_check(reg::cells, offsetof(Bounds, cell_limit));
        emit_spend(asmjit::Imm(1));
        a_.lea(rcx, x86::ptr(landings_[address_ + 1]));
        a_.mov(x86::ptr(reg::cells), rcx);
        a_.add(reg::cells, cell_size);
        a_.jmp(labels_[target]);
        return;
    case Op::ret: return emit_return();
    case Op::choice:
        emit_room_check(reg::backtracks, offsetof(Bounds, backtrack_limit));
        a_.lea(rcx, x86::ptr(landings_[target]));
        a_.lea(rdx, x86::ptr(reg::position, minus(instruction.argument)));
        a_.mov(in_entry(offsetof(Backtrack, address), true), rcx);
        a_.mov(in_entry(offsetof(Backtrack, position), true), rdx);
        a_.mov(in_entry(offsetof(Backtrack, cells), true), reg::cells);
        a_.mov(in_entry(offsetof(Backtrack, tape), true), reg::tape);
        a_.add(reg::backtracks, entry_size);
        return;
    case Op::commit:
    case Op::fail_twice:
        a_.sub(reg::backtracks, entry_size);
        if (instruction.op == Op::fail_twice || target != address_ + 1)
            a_.jmp(labels_[instruction.op == Op::commit ? target : fail_address]);
        return;
    case Op::back_commit:
        emit_spend_for_rewind();
        a_.mov(reg::position, in_entry(offsetof(Backtrack, position)));
        a_.sub(reg::backtracks, entry_size);
        return;
    case Op::progress:
        a_.cmp(reg::position, in_entry(offsetof(Backtrack, position)));
        a_.je(failure());
        return emit_spend(asmjit::Imm(1));
    case Op::except:
        emit_room_check(reg::cells, offsetof(Bounds, cell_limit));
        emit_spend_for_rewind();
        a_.lea(rcx, x86::ptr(landings_[target]));
        a_.mov(rdx, in_entry(offsetof(Backtrack, position)));
        a_.mov(in_entry(offsetof(Backtrack, address)), rcx);
        a_.mov(in_entry(offsetof(Backtrack, position)), reg::position);
        a_.mov(in_entry(offsetof(Backtrack, cells)), reg::cells);
        a_.mov(in_entry(offsetof(Backtrack, tape)), reg::tape);
        emit_from_origin(reg::position);
        a_.mov(x86::ptr(reg::cells), rcx);
        a_.add(reg::cells, cell_size);
        a_.mov(reg::position, rdx);
        return;
    case Op::same_end:
        emit_from_origin(reg::position);
        a_.cmp(rcx, top_cell());
        a_.jne(target_of(target));
        return;
    case Op::counter:
        emit_room_check(reg::cells, offsetof(Bounds, cell_limit));
        a_.mov(x86::ecx, target);
        a_.mov(x86::ptr(reg::cells), rcx);
        a_.add(reg::cells, cell_size);
        return;
    case Op::count_down:
        emit_spend(asmjit::Imm(1));
        a_.dec(top_cell());
        a_.jg(target_of(target));
        return;
    case Op::enclose:
        emit_room_check(reg::cells, offsetof(Bounds, cell_limit));
        emit_from_origin(in_bounds(offsetof(Bounds, farthest)));
        a_.mov(x86::ptr(reg::cells), rcx);
        a_.add(reg::cells, cell_size);
        return;
    case Op::drop_counter: a_.sub(reg::cells, cell_size); return;
    default: failed_ = true;
    }
}

void Translator::emit_state_instruction(const Instruction& instruction) {
    const x86::Mem height = x86::dword_ptr(reg::state, offsetof(MachineState, trail_height));
    if (instruction.op == Op::enter_scope) {
        emit_room_check(reg::cells, offsetof(Bounds, cell_limit));
        a_.mov(x86::ecx, height);
        a_.mov(x86::ptr(reg::cells), rcx);
        a_.add(reg::cells, cell_size);
        return;
    }
    if (instruction.op == Op::leave_scope) {
        a_.mov(x86::ecx, height);
        a_.cmp(rcx, top_cell());
        a_.jne(
            cold([=, this, onward = labels_[address_ + 1]] { emit_delegated(instruction, {}, {}, onward); }));
        a_.sub(reg::cells, cell_size);
        return;
    }
    constexpr std::int32_t height_size = sizeof(std::uint32_t);
    a_.mov(rcx, reg::backtracks);
    a_.sub(rcx, in_bounds(offsetof(Bounds, first_backtrack)));
    a_.shr(rcx, std::countr_zero(std::uint32_t{entry_size / height_size}));
    a_.add(rcx, in_bounds(offsetof(Bounds, saved_heights)));
    a_.mov(x86::edx, height);
    if (instruction.op == Op::save_state) {
        a_.mov(x86::dword_ptr(rcx, -height_size), x86::edx);
        return;
    }
    const Label onward = labels_[address_ + 1];
    a_.cmp(x86::edx, x86::dword_ptr(rcx));
    a_.jne(cold([=, this] { emit_delegated(instruction, {}, {}, onward); }));
}

void Translator::emit_tape_instruction(const Instruction& instruction) {
    if (instruction.op == Op::leaf_start) {
        a_.lea(reg::leaf_start, x86::ptr(reg::position, minus(instruction.argument)));
        return;
    }
    emit_room_check(reg::tape, offsetof(Bounds, tape_limit));
    std::int32_t written = 0;
    const auto write_mark = [&](const Gpq& from, std::uint32_t back) {
        emit_offset(from, back);
        a_.mov(x86::dword_ptr(reg::tape, written + static_cast<std::int32_t>(offsetof(Mark, tag))),
               instruction.target);
        a_.mov(x86::dword_ptr(reg::tape, written + static_cast<std::int32_t>(offsetof(Mark, position))),
               x86::ecx);
        written += mark_size;
    };
    write_mark(instruction.op == Op::leaf ? reg::leaf_start : reg::position, instruction.argument);
    if (instruction.op != Op::mark)
        write_mark(reg::position, 0);
    a_.add(reg::tape, written);
}

} // namespace pegvm::vm::native
