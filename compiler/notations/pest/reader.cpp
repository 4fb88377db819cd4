// A rule inherits its atomicity from its caller, so the IR has a *variant* of it for each way that it is
// used. The first variant has the rule's own number, and the others are copies of that.
#include "compiler/notations/pest/reader.hpp"

#include "compiler/analysis/calls.hpp"
#include "compiler/notations/pest/built_ins.hpp"
#include "compiler/notations/pest/terms.hpp"

#include <algorithm>

namespace pegvm::compiler::pest {
namespace {

enum class Atomicity : std::uint8_t { none, compound, atomic };

struct Variant {
    std::uint32_t rule;
    Atomicity inside;
    bool makes_pair;

    friend auto operator<=>(const Variant&, const Variant&) = default;
};

// Whether listing the term's strings says more in an error than its rule's name would. A keyword may end in a
// lookahead.
bool is_spelt_out(const Term& term) {
    if (term.form == Form::choice)
        return std::ranges::all_of(term.parts, is_spelt_out);
    if (term.form == Form::sequence)
        return is_spelt_out(term.parts[0]) &&
               std::all_of(term.parts.begin() + 1, term.parts.end(), [](const Term& part) {
                   return part.form == Form::ahead || part.form == Form::not_ahead;
               });
    return term.form == Form::text || term.form == Form::caseless;
}

class Specialiser {
public:
    Specialiser(const Rules& rules, const FrontEndInput& input, std::uint32_t start)
        : rules_(rules), input_(input), start_(start), has_variant_(rules.size()), types_(rules.size()),
          end_type_(input.overlay.apply({.name = "EOI", .rule = "EOI", .terminal = true}, input.problems)) {
        for (std::uint32_t rule = 0; rule < rules.size(); ++rule)
            grammar_.rules.push_back(
                {.name = rules[rule].name, .location = rules[rule].location, .is_entry = true});
        if (rules.uses_stack())
            grammar_.variables.emplace_back(stack_name);
        for (const std::string_view name : {"WHITESPACE", "COMMENT"})
            if (const std::optional<std::uint32_t> rule = rules.find(name))
                skipped_.push_back(*rule);
    }

    ir::Grammar run() {
        const Declaration& start = rules_[start_];
        grammar_.entry = call(start_, Atomicity::none, {});
        if (start.modifier == Modifier::silent)
            grammar_.entry = add_hidden_rule(grammar_, start.name, start.location,
                                             ir::node(type_of(start_), grammar_.entry, start.location));
        grammar_.start = grammar_.entry->rule;
        skip_ = make_skip();
        translate_pending();
        for (std::uint32_t rule = 0; rule < rules_.size(); ++rule)
            if (!has_variant_[rule])
                call(rule, Atomicity::none, {});
        translate_pending();
        wrap_left_recursive_tokens();
        return std::move(grammar_);
    }

private:
    Variant variant_of(std::uint32_t rule, Atomicity outside) const {
        const Declaration& declared = rules_[rule];
        const Modifier modifier = declared.modifier;
        const Atomicity inside = modifier == Modifier::compound                          ? Atomicity::compound
                                 : modifier == Modifier::atomic || declared.is_skipped() ? Atomicity::atomic
                                 : modifier == Modifier::non_atomic                      ? Atomicity::none
                                                                                         : outside;
        // If the grammar has nothing to skip, non-atomic and compound-atomic rules behave alike, and share a
        // variant.
        return {rule, inside == Atomicity::none && skipped_.empty() ? Atomicity::compound : inside,
                declared.forces_pair() || (modifier != Modifier::silent && outside != Atomicity::atomic)};
    }

    ir::Expr call(std::uint32_t rule, Atomicity outside, Location location) {
        const auto [entry, added] = ids_.try_emplace(variant_of(rule, outside), rule);
        if (added) {
            if (has_variant_[rule]) {
                entry->second = static_cast<ir::RuleId>(grammar_.rules.size());
                grammar_.rules.push_back({.name = rules_[rule].name,
                                          .location = rules_[rule].location,
                                          .copy_of = rule,
                                          .is_entry = true});
            }
            has_variant_[rule] = true;
            pending_.push_back(entry->first);
        }
        return ir::call(entry->second, location);
    }

    ir::Expr resolve(const Term& name, Atomicity atomicity) {
        if (const std::optional<std::uint32_t> rule = rules_.find(name.text))
            return call(*rule, atomicity, name.location);
        ir::Expr text = built_in(name.text, name.location);
        return name.text == "EOI" && atomicity != Atomicity::atomic ? ir::node(end_type_, text, name.location)
                                                                    : text;
    }

    void translate_pending() {
        while (!pending_.empty()) {
            const Variant variant = pending_.back();
            pending_.pop_back();
            const ir::Expr body = translate_body(
                rules_[variant.rule], {rules_, grammar_, variant.inside == Atomicity::none ? skip_ : nullptr,
                                       [&](const Term& name) { return resolve(name, variant.inside); }});
            grammar_.rules[ids_.at(variant)].body = variant.makes_pair ? as_pair(variant, body) : body;
        }
    }

    // Whether the body is a text between two equal quotes.
    bool is_quoted(const Term& body) const {
        if (body.form != Form::sequence || !are_alike(body.parts.front(), body.parts.back()))
            return false;
        const Term& first = body.parts.front();
        const std::optional<std::uint32_t> rule =
            first.form == Form::name ? rules_.find(first.text) : std::nullopt;
        const Term& mark = rule ? rules_[*rule].body : first;
        return mark.form == Form::text && mark.text.find_first_of("\"'`") != std::string::npos;
    }

    // Errors name a token by its rule, and recovery does not look inside one.
    ir::Expr as_pair(const Variant& variant, ir::Expr body) {
        const Declaration& rule = rules_[variant.rule];
        const std::shared_ptr<const NodeType>& type = type_of(variant.rule);
        const Traits traits = rules_.traits_of(rule.body);
        ir::Expr pair = ir::node(type, body, rule.location);
        if (variant.rule == start_ || is_spelt_out(rule.body))
            return pair;
        // A unit is diagnosed apart from the match, without the stack, so a rule that uses the stack cannot
        // be one.
        if (!traits.uses_stack && type->terminal && variant.inside == Atomicity::atomic)
            return ir::node(type, ir::expect({rule.name}, std::move(body)), rule.location);
        if (!traits.uses_stack && is_quoted(rule.body))
            return ir::expect({rule.name}, pair);
        const bool is_named = !traits.may_be_empty && (type->terminal || rule.modifier == Modifier::compound);
        return is_named ? ir::describe(rule.name, pair) : pair;
    }

    bool is_paired(std::uint32_t skipped) const { return rules_.traits_of_call(skipped).makes_pairs; }

    const std::shared_ptr<const NodeType>& type_of(std::uint32_t rule) {
        if (types_[rule])
            return types_[rule];
        const Declaration& declared = rules_[rule];
        const Traits traits = rules_.traits_of(declared.body);
        const Atomicity inside = variant_of(rule, Atomicity::none).inside;
        const bool skips_pairs =
            inside == Atomicity::none &&
            std::ranges::any_of(skipped_, [&](std::uint32_t each) { return is_paired(each); });
        const bool may_have_children =
            inside == Atomicity::atomic ? traits.forces_pairs : traits.makes_pairs || skips_pairs;
        // A silent start rule makes a parent node, so that tools find the rule inside that node.
        const bool is_parent = may_have_children || declared.modifier == Modifier::silent;
        return types_[rule] = input_.overlay.apply({.name = declared.name,
                                                    .rule = declared.name,
                                                    .terminal = !is_parent,
                                                    .may_be_leaf = is_parent},
                                                   input_.problems);
    }

    // Matches any number of WHITESPACE or COMMENT, trying them in that order. Those that make no pairs become
    // trivia.
    ir::Expr make_skip() {
        using ir::Kind;
        if (skipped_.empty())
            return nullptr;
        const Location location = rules_[skipped_[0]].location;
        std::vector<ir::Expr> paired, silent;
        for (const std::uint32_t rule : skipped_) {
            ir::Expr item = call(rule, Atomicity::none, {});
            if (is_paired(rule)) {
                paired.push_back(item);
                continue;
            }
            const std::string& name = rules_[rule].name;
            item = ir::node(
                std::make_shared<const NodeType>(NodeType{.name = name, .rule = name, .terminal = true}),
                item, rules_[rule].location);
            silent.push_back(
                paired.empty() ? item : ir::make(Kind::sequence, {ir::make(Kind::not_ahead, paired), item}));
        }
        const auto any_number = [&](const ir::Expr& item) {
            return ir::repeat(item, 0, unbounded, location);
        };
        const auto as_rule = [&](const ir::Expr& body) {
            return add_hidden_rule(grammar_, "(skip)", location, body);
        };
        if (silent.empty())
            return as_rule(any_number(ir::make(Kind::choice, paired)));
        ir::Expr trivia = ir::make(Kind::trivia, {as_rule(any_number(ir::make(Kind::choice, silent)))});
        if (paired.empty())
            return trivia;
        return as_rule(
            ir::make(Kind::sequence, {trivia, any_number(ir::make(Kind::sequence, {paired[0], trivia}))}));
    }

    // An atomic rule calls the variant of itself that makes no pair. If that variant is left-recursive, its
    // seed has no node for the rule to extend, so the rule's node wraps one call of the variant.
    void wrap_left_recursive_tokens() {
        const auto groups = left_recursive_groups(grammar_, Nullability(grammar_));
        for (const auto& [variant, id] : ids_) {
            const auto bare = ids_.find({variant.rule, Atomicity::atomic, false});
            if (variant.makes_pair && variant.inside == Atomicity::atomic && bare != ids_.end() &&
                groups[bare->second])
                grammar_.rules[id].body = as_pair(variant, ir::call(bare->second));
        }
    }

    const Rules& rules_;
    const FrontEndInput& input_;
    std::uint32_t start_;
    ir::Grammar grammar_;
    // WHITESPACE and COMMENT, where they are defined.
    std::vector<std::uint32_t> skipped_;
    ir::Expr skip_;
    std::map<Variant, ir::RuleId> ids_;
    std::vector<bool> has_variant_;
    std::vector<Variant> pending_;
    std::vector<std::shared_ptr<const NodeType>> types_;
    std::shared_ptr<const NodeType> end_type_;
};

std::uint32_t default_start(const Rules& rules) {
    for (std::uint32_t index = 0; index < rules.size(); ++index)
        if (!rules[index].is_skipped())
            return index;
    return 0;
}

void check_overlay(const FrontEndInput& input, const Rules& rules, std::uint32_t start) {
    std::vector<std::string_view> names{"EOI"};
    for (std::uint32_t index = 0; index < rules.size(); ++index) {
        const Declaration& rule = rules[index];
        names.push_back(rule.name);
        if (const JsonValue* ast = input.overlay.find(rule.name);
            ast && rule.modifier == Modifier::silent && index != start)
            input.problems.error(ast->location, "rule " + quote(rule.name) +
                                                    " is silent, so it has no node to give a value");
    }
    input.overlay.check_names(std::move(names), input.problems);
}

} // namespace

ir::Grammar read_grammar(const FrontEndInput& input) {
    Problems& problems = input.problems;
    std::vector<Declaration> parsed = parse_rules(input.sources[input.file].text, input.file, problems);
    if (parsed.empty() && problems.errors.empty())
        problems.error({input.file, 0}, "the file defines no rule");
    if (!problems.errors.empty())
        return {};
    Rules rules(std::move(parsed), problems);
    const std::string& chosen = input.options.start;
    const std::optional<std::uint32_t> start = chosen.empty() ? default_start(rules) : rules.find(chosen);
    if (!start) {
        problems.error({input.file, 0}, rules.names().unknown(chosen, "start rule"));
        return {};
    }
    check_overlay(input, rules, *start);
    return problems.errors.empty() ? Specialiser(rules, input, *start).run() : ir::Grammar();
}

} // namespace pegvm::compiler::pest
