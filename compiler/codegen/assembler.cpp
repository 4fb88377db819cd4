#include "compiler/codegen/assembler.hpp"

namespace pegvm::compiler {

Assembler::Assembler() : addresses_{vm::fail_address, vm::reject_address} {
    emit(vm::Op::fail);
    emit(vm::Op::reject);
}

Address Assembler::new_address() {
    return {append(addresses_, vm::fail_address)};
}

void Assembler::place(Address address) {
    addresses_[address.label] = static_cast<std::uint32_t>(code_.instructions.size());
}

void Assembler::name(std::string name) {
    code_.labels.push_back({static_cast<std::uint32_t>(code_.instructions.size()), std::move(name)});
}

void Assembler::emit(vm::Op op, std::uint32_t argument, std::uint32_t operand) {
    code_.instructions.push_back({op, argument, operand});
}

void Assembler::choice(Address failure, const std::string* owner) {
    if (owner != nullptr && (code_.owners.empty() || code_.owners.back().name != *owner))
        code_.owners.push_back({static_cast<std::uint32_t>(code_.instructions.size()), *owner});
    emit(vm::Op::choice, failure);
}

vm::MatchCode Assembler::finish() {
    for (vm::Instruction& instruction : code_.instructions)
        if (info(instruction.op).target == vm::Target::address)
            instruction.target = addresses_[instruction.target];
    return std::move(code_);
}

} // namespace pegvm::compiler
