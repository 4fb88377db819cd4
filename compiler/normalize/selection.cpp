#include "compiler/normalize/selection.hpp"

#include "compiler/analysis/calls.hpp"
#include "compiler/analysis/slots.hpp"
#include "compiler/ir/labels.hpp"
#include "vm/text/printable.hpp"

#include <algorithm>
#include <set>

namespace pegvm::compiler {
namespace {

using ir::Expr;
using ir::Kind;

// A rule with parameters is named without its arguments, or with them for only that use.
bool is_named(const ir::Rule& rule, std::string_view name) {
    return rule.name.starts_with(name) && (rule.name.size() == name.size() || rule.name[name.size()] == '<');
}

// How many of its parts can hold a match that stays in the parse.
std::size_t lasting_parts(const Expr& expr) {
    return expr->kind == Kind::ahead || expr->kind == Kind::not_ahead ? 0
           : expr->kind == Kind::except                               ? 1
                                                                      : expr->parts.size();
}

class Selection {
public:
    explicit Selection(const ir::Grammar& grammar) : marked(grammar), callee_(grammar.select) {
        if (const std::size_t slash = callee_.find('/'); slash != std::string::npos && !is_known(callee_)) {
            caller_ = callee_.substr(0, slash);
            callee_.erase(0, slash + 1);
        }
        for (ir::RuleId rule = 0; rule < grammar.rules.size(); ++rule) {
            Expr body = with_rules_for_types(grammar.rules[rule].body, grammar.rules[rule]);
            marked.rules[rule].body = std::move(body);
        }
        is_reached_.resize(marked.rules.size());
        for (Expr* root : {&marked.entry, &marked.leading_trivia, &marked.trailing_trivia})
            if (*root)
                *root = mark(*root, std::nullopt);
        while (!pending_.empty()) {
            const ir::RuleId rule = pending_.back();
            pending_.pop_back();
            marked.rules[rule].body = mark(marked.rules[rule].body, rule);
        }
    }

    std::string fault() const {
        for (const std::string& name : {caller_.value_or(callee_), callee_})
            if (!is_known(name))
                return fault_in_name(name);
        if (!marked.selected_rules.empty())
            return fault_in_recursion();
        if (other_callers_.empty())
            return "the start rule reaches " + vm::quote(callee_) + " only in lookaheads, or not at all";
        return vm::quote(caller_.value_or("")) + " does not itself call " + vm::quote(callee_) +
               "; before the slash, name " + vm::either_of({other_callers_.begin(), other_callers_.end()});
    }

    ir::Grammar marked;

private:
    bool is_known(std::string_view name) const {
        return std::ranges::any_of(marked.rules, [&](const ir::Rule& rule) { return is_named(rule, name); });
    }

    std::vector<std::string_view> names() const {
        std::vector<std::string_view> all;
        for (const ir::Rule& rule : marked.rules)
            if (!rule.hidden)
                all.push_back(rule.name);
        return all;
    }

    std::string fault_in_name(const std::string& name) const {
        if (name.find('/') != std::string::npos)
            return "it takes one rule, or two as A/B";
        std::string fault = "unknown rule " + vm::quote(name) + suggestion(name, names());
        for (const ir::Rule& rule : marked.rules)
            ir::walk(rule.body, [&](const Expr& expr) {
                if (std::ranges::any_of(expr->levels, [&](const ir::OperatorLevel& level) {
                        return level.type->name == name;
                    }))
                    fault = vm::quote(name) + " is no rule, but what an operator makes; select " +
                            vm::quote(rule.name) + " instead";
            });
        return fault;
    }

    // A node whose type has the selected name can be selected like a rule, so it is moved into one.
    Expr with_rules_for_types(const Expr& expr, const ir::Rule& owner) {
        std::vector<Expr> parts = expr->parts;
        for (Expr& part : parts)
            part = with_rules_for_types(part, owner);
        Expr rebuilt = ir::with_parts(expr, std::move(parts));
        if (expr->kind != Kind::node || expr->type->has_default_name || is_named(owner, expr->type->name) ||
            (expr->type->name != callee_ && expr->type->name != caller_))
            return rebuilt;
        marked.rules.push_back(
            {.name = expr->type->name, .location = expr->location, .body = std::move(rebuilt)});
        return ir::call(static_cast<ir::RuleId>(marked.rules.size() - 1), expr->location);
    }

    Expr mark(const Expr& expr, std::optional<ir::RuleId> within) {
        if (expr->kind != Kind::call) {
            std::vector<Expr> parts = expr->parts;
            for (std::size_t index = 0; index < lasting_parts(expr); ++index)
                parts[index] = mark(parts[index], within);
            return ir::with_parts(expr, std::move(parts));
        }
        if (!is_named(marked.rules[expr->rule], callee_) ||
            (caller_ && !(within && is_named(marked.rules[*within], *caller_)))) {
            if (within && is_named(marked.rules[expr->rule], callee_))
                other_callers_.insert(vm::quote(marked.rules[*within].name));
            if (!is_reached_[expr->rule]) {
                pending_.push_back(expr->rule);
                reached_.push_back(expr->rule);
            }
            is_reached_[expr->rule] = true;
            return expr;
        }
        if (std::ranges::find(marked.selected_rules, expr->rule) == marked.selected_rules.end())
            marked.selected_rules.push_back(expr->rule);
        if (within)
            selecting_rules_.push_back(*within);
        ir::ExprNode selected = *expr;
        selected.is_selected = true;
        return ir::make(std::move(selected));
    }

    // A selected match is built by matching its rule again, alone. That gives another result if the match
    // began with the seed of a left-recursive caller.
    std::string fault_in_recursion() const {
        const Nullability nullable(marked);
        const std::vector<std::optional<ir::RuleId>> groups = left_recursive_groups(marked, nullable);
        for (const ir::RuleId rule : selecting_rules_) {
            std::vector<ir::RuleId> left_calls;
            nullable.add_left_calls(marked.rules[rule].body, left_calls);
            const auto is_in_group = [&](ir::RuleId other) {
                return groups[rule] && groups[other] == groups[rule];
            };
            if (std::ranges::any_of(left_calls, [&](ir::RuleId callee) {
                    return is_in_group(callee) && is_named(marked.rules[callee], callee_);
                }))
                return vm::quote(callee_) +
                       " is a step of left recursion here, which cannot be built by itself; select " +
                       vm::quote(marked.rules[*std::ranges::find_if(reached_, is_in_group)].name) +
                       " instead";
        }
        return "";
    }

    std::optional<std::string> caller_;
    std::string callee_;
    std::set<std::string> other_callers_;
    // The rules that are reached without passing a selected call, since only the outermost matches count.
    std::vector<ir::RuleId> reached_;
    std::vector<bool> is_reached_;
    std::vector<ir::RuleId> pending_;
    std::vector<ir::RuleId> selecting_rules_;
};

std::uint32_t parts_per_rule(const ir::Grammar& grammar) {
    return grammar.has_token_trivia() ? 2 : 1;
}

} // namespace

std::string fault_in_selection(const ir::Grammar& grammar) {
    const std::string fault = grammar.select.empty() ? "" : Selection(grammar).fault();
    return fault.empty() ? fault : "--select " + vm::quote(grammar.select) + ": " + fault;
}

ir::Grammar with_selection(ir::Grammar grammar) {
    return grammar.select.empty() ? std::move(grammar) : Selection(grammar).marked;
}

std::vector<bool> find_rules_with_selections(const ir::Grammar& grammar) {
    const auto selects = [](const Expr& body) {
        bool found = false;
        ir::walk(body, [&](const Expr& expr) { found = found || expr->is_selected; });
        return found;
    };
    std::vector<ir::RuleId> selecting;
    for (ir::RuleId rule = 0; rule < grammar.rules.size(); ++rule)
        if (selects(grammar.rules[rule].body))
            selecting.push_back(rule);
    std::vector<bool> has_selection(grammar.rules.size());
    for (const ir::RuleId rule : traverse(reversed(call_graph(grammar)), selecting).postorder)
        has_selection[rule] = true;
    // Trivia may be matched inside any rule that has a token.
    for (const Expr& trivia : {grammar.leading_trivia, grammar.trailing_trivia})
        if (trivia)
            ir::walk(trivia, [&](const Expr& expr) {
                if (expr->is_selected || (expr->kind == Kind::call && has_selection[expr->rule]))
                    has_selection.assign(has_selection.size(), true);
            });
    return has_selection;
}

std::uint32_t count_parts(const ir::Grammar& grammar) {
    return static_cast<std::uint32_t>(grammar.selected_rules.size()) * parts_per_rule(grammar);
}

std::uint32_t part_for(const ir::Grammar& grammar, ir::RuleId rule, bool is_inside_token) {
    const auto index = std::ranges::find(grammar.selected_rules, rule) - grammar.selected_rules.begin();
    return static_cast<std::uint32_t>(index) * parts_per_rule(grammar) + (is_inside_token ? 1 : 0);
}

ir::Grammar grammar_of_part(ir::Grammar grammar, std::uint32_t part) {
    grammar.start = grammar.selected_rules[part / parts_per_rule(grammar)];
    grammar.entry = ir::call(grammar.start);
    grammar.entry_place =
        part % parts_per_rule(grammar) == 0 ? ir::EntryPlace::after_trivia : ir::EntryPlace::inside_token;
    // Errors that the grammar recovers from are reported for the whole input, and not again for each match.
    grammar.has_reports = false;
    if (SlotAnalysis(grammar)(grammar.entry).always_one())
        return grammar;
    const ir::Rule rule = grammar.rules[grammar.start];
    const auto type =
        std::make_shared<const NodeType>(NodeType{.name = rule.name, .rule = rule.name, .may_be_leaf = true});
    grammar.rules.push_back(
        {.name = rule.name, .body = ir::node(type, grammar.entry, rule.location), .hidden = true});
    grammar.start = static_cast<ir::RuleId>(grammar.rules.size() - 1);
    grammar.entry = ir::call(grammar.start);
    name_children(grammar);
    return grammar;
}

} // namespace pegvm::compiler
