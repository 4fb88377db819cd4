#pragma once

#include "compiler/json/document.hpp"
#include "vm/ast/code.hpp"
#include "vm/ast/operators/operators.hpp"

#include <map>

namespace pegvm::compiler {

struct Regex;

// Appends AST instructions, keeping count of the stack and sharing constants.
class AstAssembler {
public:
    // Returns the instruction's address.
    std::uint32_t emit(vm::AstInstruction instruction);
    void call(vm::Operator function, std::size_t operands);
    // Makes the branch or jump at `address` lead to the next instruction.
    void land(std::uint32_t address);

    std::uint32_t here() const { return static_cast<std::uint32_t>(code.instructions.size()); }
    // The values that the action has pushed so far.
    std::uint32_t depth() const { return depth_; }

    // Each gives a constant's number.
    std::uint32_t literal(const JsonValue& value);
    std::uint32_t text(const std::string& value);
    std::uint32_t keys(const std::vector<std::string>& names);
    // The number of the automaton that searches for the regex.
    std::uint32_t regex(const Regex& pattern);

    vm::AstCode code;

private:
    Value keep(const JsonValue& value);

    std::uint32_t depth_ = 0;
    std::map<std::uint32_t, std::uint32_t> depths_at_targets_;
    std::map<const JsonValue*, std::uint32_t> literals_;
    std::map<std::string, std::uint32_t> texts_;
    std::map<std::vector<std::string>, std::uint32_t> key_lists_;
    std::map<const Regex*, std::uint32_t> regexes_;
};

} // namespace pegvm::compiler
