#include "vm/ast/code.hpp"
#include "vm/ast/operators/operators.hpp"
#include "vm/support/budget.hpp"
#include "vm/tape/mark.hpp"

#include <algorithm>

namespace pegvm::vm {
namespace {

void require(bool condition, const char* reason) {
    if (!condition)
        throw InvalidProgram{reason};
}

// Follows the code once, in order, with the number of values that the action has pushed at each address.
class Verifier {
public:
    explicit Verifier(const AstCode& code) : code_(code), depths_(code.instructions.size() + 1, unreached) {}

    void run() {
        for (address_ = first_free_tag; address_ < code_.instructions.size(); ++address_) {
            const AstInstruction& instruction = code_.instructions[address_];
            require(static_cast<std::size_t>(instruction.op) < std::size(ast_op_infos),
                    "unknown AST instruction");
            check_operand(instruction);
            check_flow(instruction);
        }
        require(depths_.back() == unreached, "the last AST action does not end");
    }

private:
    static constexpr std::int64_t unreached = -1;

    void check_operand(const AstInstruction& instruction) const {
        const std::uint32_t a = instruction.a;
        const std::span<const Value> constants = code_.constants.values();
        switch (info_of(instruction.op).a) {
        case AstOperand::none:
        case AstOperand::number: break;
        case AstOperand::constant:
            require(a < constants.size(), "unknown AST constant");
            require(instruction.op != AstOp::leaf_trimmed || constants[a].size() <= most_trimmed_characters,
                    "too many characters to trim");
            break;
        case AstOperand::keys:
            require(a < constants.size() && constants[a].items().size() == instruction.b &&
                        std::ranges::all_of(constants[a].items(), &Value::is_string),
                    "bad keys in an AST instruction");
            break;
        case AstOperand::function:
            require(a < std::size(operator_infos) && operator_infos[a].arity.allows(instruction.b),
                    "bad call of an AST operator");
            break;
        case AstOperand::regex: require(a < code_.regexes.size(), "unknown AST regex"); break;
        case AstOperand::local: require(a < depths_[address_], "an AST local is above the stack"); break;
        case AstOperand::forward:
            require(a > address_ && a < code_.instructions.size(), "bad AST jump");
            break;
        case AstOperand::backward: require(a < address_ && depths_[a] != unreached, "bad AST loop"); break;
        }
    }

    void check_flow(const AstInstruction& instruction) {
        const AstRole role = info_of(instruction.op).role;
        require(role != AstRole::tape, "a tape instruction is out of place");
        const bool is_entry = code_.is_entry(address_) || code_.is_leaf_entry(address_);
        require(is_entry == (depths_[address_] == unreached), "AST actions overlap or have unreachable code");
        if (role == AstRole::first || role == AstRole::first_leaf)
            reach(address_ + 1, 0);
        if (is_entry) {
            require(instruction.op != AstOp::give_child || instruction.b < instruction.a, "bad AST child");
            return;
        }
        const StackEffect effect = effect_of(instruction);
        const std::int64_t rest = depths_[address_] - effect.pops;
        require(rest >= 0, "an AST instruction lacks its operands");
        if (role == AstRole::branch)
            reach(instruction.a, rest + pushes_when_taken(instruction.op));
        if (role != AstRole::last)
            reach(role == AstRole::jump ? instruction.a : address_ + 1, rest + effect.pushes);
    }

    void reach(std::uint32_t address, std::int64_t depth) {
        require(depth <= code_.headroom, "an AST action exceeds the headroom");
        require(depths_[address] == unreached || depths_[address] == depth,
                "AST paths meet at different depths");
        depths_[address] = depth;
    }

    const AstCode& code_;
    std::vector<std::int64_t> depths_;
    std::uint32_t address_ = 0;
};

} // namespace

void verify(const AstCode& code) {
    const std::vector<AstInstruction>& instructions = code.instructions;
    require(instructions.size() >= first_free_tag && instructions.size() < UINT32_MAX &&
                instructions[stop_tag].op == AstOp::stop && instructions[splice_tag].op == AstOp::splice,
            "AST code must start with stop and splice");
    require(code.headroom >= 1 && code.headroom <= instructions.size(), "bad AST headroom");
    require(std::ranges::is_sorted(code.origins, {}, &AstOrigin::address), "AST origins are out of order");
    for (const Automaton& regex : code.regexes)
        verify(regex);
    Verifier(code).run();
}

} // namespace pegvm::vm
