#pragma once

#include "compiler/ir/rule_names.hpp"
#include "compiler/notations/parsuna/syntax.hpp"

namespace pegvm::compiler::parsuna {

// A file's declarations. Tokens and rules alike are known by their index.
class Declarations {
public:
    // Reports wrong names, and atoms and references where they may not be.
    Declarations(std::vector<Declaration> all, Problems& problems);

    std::uint32_t size() const { return static_cast<std::uint32_t>(all_.size()); }
    const Declaration& operator[](std::uint32_t index) const { return all_[index]; }
    // What a `name` refers to, once there are no errors.
    std::uint32_t resolve(const Term& name) const { return names_.find(name.text).value_or(0); }
    RuleNames& names() { return names_; }

private:
    void check_name(const Declaration& declaration, Problems& problems) const;
    void check_term(const Declaration& owner, const Term& term, Problems& problems);

    std::vector<Declaration> all_;
    RuleNames names_;
};

} // namespace pegvm::compiler::parsuna
