#include "vm/native/x86/flow.hpp"

namespace pegvm::vm::native {
namespace {

bool has_symbol_after(const Instruction& instruction, bool is_branch, bool before) {
    switch (instruction.op) {
    case Op::byte:
    case Op::set: return is_branch;
    case Op::take_byte:
    case Op::take_set: return !is_branch;
    case Op::test_byte:
    case Op::test_set:
    case Op::dispatch:
    case Op::gap_end:
    case Op::test_past_space:
    case Op::span: return true;
    case Op::gap: return is_branch || before;
    case Op::literal:
    case Op::code_point:
    case Op::automaton:
    case Op::token:
    case Op::memo: return is_branch && before;
    case Op::choice: return !is_branch && before;
    case Op::call: return is_branch && before;
    case Op::jump:
    case Op::unless_thorough:
    case Op::commit:
    case Op::test_past_gap:
    case Op::reach:
    case Op::enclose:
    case Op::save_state:
    case Op::restore_state:
    case Op::enter_scope:
    case Op::leave_scope:
    case Op::text_start:
    case Op::bind:
    case Op::drop_counter:
    case Op::mark:
    case Op::leaf_start:
    case Op::leaf:
    case Op::fixed_leaf: return before;
    default: return false;
    }
}

} // namespace

std::vector<Knowledge> analyse_flow(const MatchCode& code) {
    std::vector<Knowledge> known(code.instructions.size());
    // For each choice, the instructions whose analysis used the entry below that choice's entry.
    std::vector<std::vector<std::uint32_t>> readers(code.instructions.size());
    std::vector<std::uint32_t> pending;
    const auto arrive = [&](std::uint32_t address, bool has_symbol, std::uint32_t choice) {
        Knowledge& there = known[address];
        const Knowledge met{true, there.has_symbol && has_symbol,
                            !there.is_reached || there.choice == choice ? choice : Knowledge::unknown};
        if (there.is_reached && met.has_symbol == there.has_symbol && met.choice == there.choice)
            return;
        there = met;
        pending.push_back(address);
        pending.insert(pending.end(), readers[address].begin(), readers[address].end());
        readers[address].clear();
    };
    arrive(fail_address, false, Knowledge::unknown);
    arrive(reject_address, false, Knowledge::unknown);
    arrive(start_address, false, Knowledge::unknown);
    while (!pending.empty()) {
        const std::uint32_t address = pending.back();
        pending.pop_back();
        const Instruction& instruction = code.instructions[address];
        const Knowledge here = known[address];
        for_each_edge(code, address, [&](std::uint32_t to, bool is_branch) {
            std::uint32_t choice = here.choice;
            if (instruction.op == Op::choice && !is_branch) {
                choice = address;
            } else if (instruction.op == Op::except || instruction.op == Op::grow ||
                       (instruction.op == Op::call && is_branch)) {
                choice = Knowledge::unknown;
            } else if ((instruction.op == Op::commit || instruction.op == Op::back_commit) &&
                       choice != Knowledge::unknown) {
                readers[choice].push_back(address);
                choice = known[choice].choice;
            }
            arrive(to, has_symbol_after(instruction, is_branch, here.has_symbol), choice);
        });
    }
    return known;
}

} // namespace pegvm::vm::native
