#pragma once

#include "compiler/ir/grammar.hpp"

namespace pegvm::compiler {

struct FoundUnit {
    vm::Unit unit;
    ir::Expr body;
    bool lexical;
    // The author's own message for a kind of trivia, which is given only if that breaks off.
    std::string message;
};

// The tokens, described rules and kinds of trivia that can fail after they have begun.
std::vector<FoundUnit> find_units(const ir::Grammar& grammar);

// What a message calls the characters.
std::vector<std::string> names_of(const CodePointSet& characters);

} // namespace pegvm::compiler
