#pragma once

#include "compiler/ir/rule_names.hpp"
#include "compiler/notations/peg/syntax.hpp"

#include <set>

namespace pegvm::compiler::peg {

// What matching a term may do, in itself or in the rules that it calls.
struct Traits {
    bool may_be_empty = false;
    // It may pass a cut that binds a choice around it.
    bool cuts = false;
    bool recovers = false;
    bool captures = false;

    // It or a macro that it uses has a `<...>`.
    bool has_token = false;

    friend bool operator==(const Traits&, const Traits&) = default;
};

// A rule, or a macro with one set of arguments.
struct Instance {
    const Declaration* declared;
    // The declared body, with each name replaced by a call or by the macro's argument.
    Term body;
    Traits traits;
    bool is_left_recursive = false;
    // Its node is a leaf.
    bool is_token = false;

    // Whether it is a macro that makes no node, and so acts as if it were written in its caller.
    bool is_transparent() const {
        return declared->is_macro() && !is_left_recursive && declared->levels.empty();
    }
};

// A grammar with its names resolved and its macros expanded. It must not be used after an error.
class Instances {
public:
    Instances(const std::vector<Declaration>& declarations, Problems& problems);

    std::uint32_t size() const { return static_cast<std::uint32_t>(instances_.size()); }
    const Instance& operator[](std::uint32_t index) const { return instances_[index]; }
    // The rules that are not macros.
    RuleNames& names() { return rules_; }
    std::optional<std::uint32_t> find(std::string_view name) const { return rules_.find(name); }
    Traits traits_of(const Term& term) const;
    bool is_referred_to(const std::string& capture) const { return referred_.contains(capture); }

    // Reports the loops that could go on for ever in a parse from this rule.
    void check_loops(std::uint32_t start) const;

private:
    struct TooLarge {};
    using Likeness = std::tuple<Form, std::string, std::uint32_t, std::uint32_t, std::vector<std::uint32_t>>;

    void check_names(const Term& term, const Declaration& rule);
    Term expand(const Term& term, const Declaration& rule, const std::vector<Term>& arguments);
    Term identified(TermNode node);
    void add_calls(const Term& term, bool only_at_start, std::vector<std::uint32_t>& calls) const;
    std::vector<std::vector<std::uint32_t>> calls(bool only_at_start) const;
    void analyse();

    const std::vector<Declaration>& declarations_;
    Problems& problems_;
    RuleNames declared_, rules_;
    std::vector<Instance> instances_;
    std::vector<std::vector<Term>> arguments_;
    std::map<Likeness, std::uint32_t> identities_, macro_uses_;
    std::set<std::string> referred_;
    std::size_t expanded_size_ = 0;
};

// A literal, a dictionary, or a choice of those.
bool is_spelt_out(const Term& term);

} // namespace pegvm::compiler::peg
