#include "vm/ast/code.hpp"

#include "pegvm/json.hpp"
#include "vm/ast/operators/operators.hpp"
#include "vm/text/printable.hpp"

#include <algorithm>

namespace pegvm::vm {
namespace {

AstRole role_at(const AstCode& code, std::uint32_t address) {
    return address < code.instructions.size() ? info_of(code.instructions[address].op).role : AstRole::tape;
}

std::string show(const AstCode& code, AstOperand kind, std::uint32_t operand) {
    switch (kind) {
    case AstOperand::none: return "";
    case AstOperand::constant:
    case AstOperand::keys: return " " + printable(to_json(code.constants.values()[operand]));
    case AstOperand::function: return " " + std::string(operator_infos[operand].name);
    case AstOperand::forward:
    case AstOperand::backward: return " -> " + std::to_string(operand);
    case AstOperand::number:
    case AstOperand::regex:
    case AstOperand::local: break;
    }
    return " " + std::to_string(operand);
}

} // namespace

bool AstCode::is_entry(std::uint32_t tag) const {
    return role_at(*this, tag) == AstRole::whole || role_at(*this, tag) == AstRole::first;
}

bool AstCode::is_leaf_entry(std::uint32_t tag) const {
    return tag < instructions.size() && takes_leaf(instructions[tag].op);
}

std::string_view AstCode::rule_at(std::uint32_t address) const {
    const auto after =
        std::partition_point(origins.begin(), origins.end(),
                             [address](const AstOrigin& origin) { return origin.address <= address; });
    return after == origins.begin() ? std::string_view() : std::prev(after)->rule;
}

std::string disassemble(const AstCode& code) {
    std::string text;
    for (std::uint32_t address = 0; address < code.instructions.size(); ++address) {
        const AstInstruction& instruction = code.instructions[address];
        const AstOpInfo& info = info_of(instruction.op);
        const bool starts_action = code.is_entry(address) || code.is_leaf_entry(address);
        const std::string number = std::to_string(address);
        text.append(5 - std::min<std::size_t>(number.size(), 5), ' ').append(number);
        text.append(starts_action || info.role == AstRole::tape ? 2 : 4, ' ').append(info.name);
        text += show(code, info.a, instruction.a) + show(code, info.b, instruction.b);
        if (starts_action && !code.rule_at(address).empty())
            text += "  ; " + printable(code.rule_at(address));
        text += '\n';
    }
    return text;
}

} // namespace pegvm::vm
