#pragma once

#include "compiler/ir/rule_names.hpp"
#include "compiler/notations/pest/syntax.hpp"

namespace pegvm::compiler::pest {

// What a term may do, through the rules that it calls too.
struct Traits {
    // It may match nothing whatever the stack holds. pest refuses to repeat such a term.
    bool stalls = false;
    bool may_be_empty = false;
    bool uses_stack = false;
    bool changes_stack = false;
    // It may make pairs where pairs are allowed; it may make them even in an atomic rule.
    bool makes_pairs = false;
    bool forces_pairs = false;

    friend bool operator==(const Traits&, const Traits&) = default;
};

// The rules of a grammar, checked as pest checks them.
class Rules {
public:
    Rules(std::vector<Declaration> declarations, Problems& problems);

    std::uint32_t size() const { return static_cast<std::uint32_t>(all_.size()); }
    const Declaration& operator[](std::uint32_t index) const { return all_[index]; }
    RuleNames& names() { return names_; }
    std::optional<std::uint32_t> find(std::string_view name) const { return names_.find(name); }

    Traits traits_of(const Term& term) const;
    Traits traits_of_call(std::uint32_t rule) const;
    bool uses_stack() const;

private:
    void resolve_names(Problems& problems);
    void find_traits();
    void check_repetitions(Problems& problems) const;

    std::vector<Declaration> all_;
    RuleNames names_;
    std::vector<Traits> bodies_;
};

} // namespace pegvm::compiler::pest
