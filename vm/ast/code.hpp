#pragma once

#include "vm/ast/instructions.hpp"
#include "vm/regex/automaton.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/value/constants.hpp"

#include <string>
#include <vector>

namespace pegvm::vm {

// Names the rule that the code from `address` on was written in.
struct AstOrigin {
    std::uint32_t address;
    std::string rule;
};

// The actions that build a grammar's AST. A mark's tag is the address of its action.
struct AstCode {
    std::vector<AstInstruction> instructions{{AstOp::stop}, {AstOp::splice}};
    Constants constants;
    // The regexes of the `matches` operator. Each searches a whole text.
    std::vector<Automaton> regexes;
    // Sorted by address.
    std::vector<AstOrigin> origins;
    // The most values that an action has above its node's children.
    std::uint32_t headroom = 1;
    // Trivia would show in a position of the AST. Every token is then on the tape, and the tape must go
    // through a NodePlacer.
    bool needs_placing = false;
    // If each byte of the input is a character, `raw` is not always UTF-8.
    Alphabet alphabet;

    // Whether a single mark may have this tag. The code must have been verified.
    bool is_entry(std::uint32_t tag) const;
    // Whether a leaf's two marks may have this tag.
    bool is_leaf_entry(std::uint32_t tag) const;
    std::string_view rule_at(std::uint32_t address) const;
};

// Throws InvalidProgram unless the code stays in bounds on every tape whose tags are its entry points.
void verify(const AstCode& code);

// A line for each instruction of verified code.
std::string disassemble(const AstCode& code);

} // namespace pegvm::vm
