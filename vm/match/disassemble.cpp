#include "vm/match/code.hpp"
#include "vm/text/printable.hpp"

namespace pegvm::vm {
namespace {

std::string show_byte(unsigned byte) {
    const char character = static_cast<char>(byte);
    return printable({&character, 1});
}

std::string show_set(const ByteSet& set) {
    const bool negated = set.count() > ByteSet::symbol_count / 2;
    const ByteSet shown = (negated ? ~set : set) & ByteSet::all_bytes();
    std::string text = negated ? "[^" : "[";
    for (unsigned first = shown.lowest(); first < ByteSet::end_of_input;) {
        const unsigned after = (~shown).lowest(first);
        text += show_byte(first);
        if (after - first > 1)
            text += (after - first > 2 ? "-" : "") + show_byte(after - 1);
        first = shown.lowest(after);
    }
    return text + (set.has(ByteSet::end_of_input) ? "] or end" : "]");
}

std::string show_argument(const MatchCode& code, const Instruction& instruction) {
    const std::uint32_t argument = instruction.argument;
    switch (info(instruction.op).argument) {
    case Argument::none:
    case Argument::state: return "";
    case Argument::access: return printable(describe(code.accesses[argument], code.variables));
    case Argument::byte: return "'" + show_byte(argument) + "'";
    case Argument::back: return argument == 0 ? "" : "back " + std::to_string(argument);
    case Argument::set: return show_set(code.sets[argument]);
    case Argument::literal: return quote(code.literals[argument]);
    case Argument::code_points:
        return std::to_string(code.code_point_sets[argument].ranges().size()) + " ranges";
    case Argument::expectation: {
        std::string text;
        for (const std::string& expected : code.expectations[argument].texts)
            text += (text.empty() ? "" : ", ") + expected;
        return text;
    }
    default: return std::to_string(argument);
    }
}

std::string show_target(const Instruction& instruction, const std::vector<const Label*>& label_at) {
    std::string number = std::to_string(instruction.target);
    switch (info(instruction.op).target) {
    case Target::none: return "";
    case Target::number: return number;
    case Target::address:
        if (instruction.target == fail_address)
            return "-> fail";
        if (const Label* label = label_at[instruction.target])
            return "-> " + number + " (" + printable(label->name) + ")";
        return "-> " + number;
    default: return "tag " + number;
    }
}

} // namespace

std::string disassemble(const MatchCode& code) {
    std::vector<const Label*> label_at(code.instructions.size());
    for (const Label& label : code.labels)
        label_at[label.address] = &label;
    std::string text;
    for (std::size_t address = 0; address < code.instructions.size(); ++address) {
        const Instruction& instruction = code.instructions[address];
        if (label_at[address] != nullptr)
            text += printable(label_at[address]->name) + ":\n";
        std::string number = std::to_string(address);
        text += std::string(number.size() < 6 ? 6 - number.size() : 0, ' ') + number + "  ";
        text += info(instruction.op).name;
        for (const std::string& operand :
             {show_argument(code, instruction), show_target(instruction, label_at)})
            if (!operand.empty())
                text += " " + operand;
        text += '\n';
    }
    return text;
}

} // namespace pegvm::vm
