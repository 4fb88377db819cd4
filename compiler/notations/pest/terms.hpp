#pragma once

#include "compiler/ir/grammar.hpp"
#include "compiler/notations/pest/rules.hpp"

namespace pegvm::compiler::pest {

// What the terms of a rule's body need from the grammar around them.
struct Surroundings {
    const Rules& rules;
    // Where hidden rules go.
    ir::Grammar& grammar;
    // What stands between terms, or null.
    ir::Expr skip;
    // The expression for a name.
    std::function<ir::Expr(const Term&)> resolve;
};

ir::Expr translate_body(const Declaration& rule, const Surroundings& surroundings);

// Adds a rule that tools do not show, and gives a call of it.
ir::Expr add_hidden_rule(ir::Grammar& grammar, std::string name, Location location, ir::Expr body);

} // namespace pegvm::compiler::pest
