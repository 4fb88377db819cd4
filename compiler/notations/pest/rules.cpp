#include "compiler/notations/pest/rules.hpp"

#include "compiler/notations/pest/built_ins.hpp"
#include "compiler/support/graph.hpp"

#include <algorithm>
#include <utility>

namespace pegvm::compiler::pest {
namespace {

Traits traits_of_built_in(std::string_view name) {
    if (name == "SOI" || name == "EOI")
        return {.stalls = true, .may_be_empty = true, .makes_pairs = name == "EOI"};
    if (name == "ANY" || !is_keyword(name))
        return {};
    return {.may_be_empty = true, .uses_stack = true, .changes_stack = !name.starts_with("PEEK")};
}

Traits either(const Traits& a, const Traits& b) {
    return {a.stalls || b.stalls,           a.may_be_empty || b.may_be_empty,
            a.uses_stack || b.uses_stack,   a.changes_stack || b.changes_stack,
            a.makes_pairs || b.makes_pairs, a.forces_pairs || b.forces_pairs};
}

} // namespace

Rules::Rules(std::vector<Declaration> declarations, Problems& problems)
    : all_(std::move(declarations)), bodies_(all_.size()) {
    resolve_names(problems);
    find_traits();
    check_repetitions(problems);
}

void Rules::resolve_names(Problems& problems) {
    for (std::uint32_t index = 0; index < size(); ++index) {
        const Declaration& rule = all_[index];
        if (is_keyword(rule.name))
            problems.error(rule.location, quote(rule.name) + " is a keyword of pest, and cannot name a rule");
        else if (!names_.add(rule.name, index))
            problems.error(rule.location, "rule " + quote(rule.name) + " is defined twice");
    }
    std::vector<std::string_view> known = built_in_names();
    std::ranges::copy(names_.all(), std::back_inserter(known));
    for (const Declaration& rule : all_)
        for_each_term(rule.body, [&](const Term& term) {
            if (term.form == Form::name && !find(term.text) && !built_in(term.text, term.location))
                problems.error(
                    term.location,
                    "unknown rule " + quote(term.text) +
                        (problems.errors.size() < most_suggestions ? suggestion(term.text, known) : ""));
        });
}

void Rules::find_traits() {
    Graph calls(size());
    for (std::uint32_t index = 0; index < size(); ++index)
        for_each_term(all_[index].body, [&](const Term& term) {
            if (const auto callee = term.form == Form::name ? find(term.text) : std::nullopt)
                calls[index].push_back(*callee);
        });
    solve(traverse_all(calls).postorder, reversed(calls), [&](std::uint32_t rule) {
        const Traits traits = traits_of(all_[rule].body);
        return std::exchange(bodies_[rule], traits) != traits;
    });
}

void Rules::check_repetitions(Problems& problems) const {
    const std::string endless =
        " can match nothing, so it would repeat for ever; make it consume a character";
    for (std::uint32_t index = 0; index < size(); ++index) {
        const Declaration& rule = all_[index];
        if (rule.is_skipped() && bodies_[index].stalls)
            problems.error(rule.body.location, rule.name + endless);
        for_each_term(rule.body, [&](const Term& term) {
            if (term.form == Form::repeat && term.max == unbounded && traits_of(term.parts[0]).stalls)
                problems.error(term.location, "what is repeated here" + endless);
        });
    }
}

bool Rules::uses_stack() const {
    return std::ranges::any_of(bodies_, &Traits::uses_stack);
}

Traits Rules::traits_of_call(std::uint32_t rule) const {
    const Declaration& declared = all_[rule];
    Traits traits = bodies_[rule];
    traits.forces_pairs = traits.forces_pairs || declared.forces_pair();
    traits.makes_pairs = declared.modifier != Modifier::silent ||
                         (declared.is_skipped() ? traits.forces_pairs : traits.makes_pairs);
    return traits;
}

Traits Rules::traits_of(const Term& term) const {
    Traits all;
    bool all_stall = true, all_may_be_empty = true;
    for (const Term& part : term.parts) {
        const Traits each = traits_of(part);
        all = either(all, each);
        all_stall = all_stall && each.stalls;
        all_may_be_empty = all_may_be_empty && each.may_be_empty;
    }
    constexpr Traits empty{.stalls = true, .may_be_empty = true},
        pushes{.uses_stack = true, .changes_stack = true};
    switch (term.form) {
    case Form::text:
    case Form::caseless: return term.text.empty() ? empty : Traits();
    case Form::name: {
        const std::optional<std::uint32_t> rule = find(term.text);
        return rule ? traits_of_call(*rule) : traits_of_built_in(term.text);
    }
    case Form::sequence:
        all.stalls = all_stall;
        all.may_be_empty = all_may_be_empty;
        return all;
    case Form::repeat: return term.min == 0 ? either(all, empty) : all;
    case Form::ahead:
    case Form::not_ahead: return either(empty, {.uses_stack = all.uses_stack});
    case Form::push: return either(all, pushes);
    case Form::push_literal: return either(empty, pushes);
    case Form::slice: return {.may_be_empty = true, .uses_stack = true};
    default: return all;
    }
}

} // namespace pegvm::compiler::pest
