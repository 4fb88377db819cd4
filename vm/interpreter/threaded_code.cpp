#include "vm/interpreter/threaded_code.hpp"

#include "vm/interpreter/interpreter.hpp"
#include "vm/match/matcher.hpp"

#include <algorithm>

namespace pegvm::vm {

ThreadedCode::ThreadedCode(const MatchCode& code)
    : steps_(code.instructions.size()), sets_(code.sets.begin(), code.sets.end()) {
    for (std::size_t address = 0; address < steps_.size(); ++address) {
        steps_[address].handler = handler_for(std::span(code.instructions).subspan(address));
        resolve_operands(code, address);
    }
}

void ThreadedCode::resolve_operands(const MatchCode& code, std::size_t address) {
    const Instruction& instruction = code.instructions[address];
    const OpInfo& op = info(instruction.op);
    Step& step = steps_[address];
    step.argument = operand_of(instruction);
    if (op.target == Target::address)
        step.target = &steps_[instruction.target];
    else
        step.tag = instruction.target;

    if (instruction.op == Op::span) {
        step.set = &sets_[instruction.argument];
        step.extra = static_cast<std::uint32_t>(address);
    } else if (op.argument == Argument::set) {
        step.set = &sets_[instruction.argument];
        step.extra = code.sets[instruction.argument].has(ByteSet::end_of_input) ? 1 : 0;
    } else if (op.argument == Argument::literal) {
        step.literal = code.literals[instruction.argument].data();
        step.extra = static_cast<std::uint32_t>(code.literals[instruction.argument].size());
    } else if (instruction.op == Op::dispatch) {
        Table& table = tables_.emplace_back();
        std::ranges::transform(dispatch_targets(code, static_cast<std::uint32_t>(address)), table.begin(),
                               [&](std::uint32_t target) { return &steps_[target]; });
        step.table = table.data();
    }
}

bool ThreadedCode::run(Matcher& matcher) const {
    return interpret(steps_.data(), matcher);
}

} // namespace pegvm::vm
