#pragma once

#include "compiler/notations/ohm/syntax.hpp"
#include "compiler/support/sources.hpp"

#include <map>

namespace pegvm::compiler::ohm {

struct Rule {
    Location location;
    std::size_t parameter_count = 0;
    std::string description;
    Term body;
    // A built-in rule that ohm-js lacks, so a grammar written for ohm-js may define its name.
    bool may_be_redefined = false;
};

// A grammar with its cases made rules, and its overrides and extensions applied.
struct Grammar {
    std::string name;
    Location location;
    const Grammar* super = nullptr;
    std::map<std::string, Rule, std::less<>> own_rules;
    std::string default_start;

    const Rule* find(std::string_view rule) const;
    // The names include those of the supergrammars' rules.
    std::vector<std::string_view> rule_names() const;
};

// The grammar that all others inherit from. Its source is added to `sources`.
Grammar built_in_grammar(Sources& sources);

// Applies a declaration's rules on top of what `grammar` has.
void declare_rules(Grammar& grammar, const GrammarDeclaration& declaration, Problems& problems);

// Reports what ohm-js reports of a complete grammar's own rules.
void check(const Grammar& grammar, Problems& problems);
// The same for an application from outside the grammar.
void check_start(const Grammar& grammar, const Term& application, Problems& problems);

} // namespace pegvm::compiler::ohm
