#include "compiler/ir/labels.hpp"

#include "compiler/analysis/calls.hpp"

#include <algorithm>
#include <map>

namespace pegvm::compiler {
namespace {

// Maps each label that a row of slots can have to whether it can occur several times. The key 0 stands for
// slots without a label.
using LabelCounts = std::map<std::uint32_t, bool>;

void add_either(LabelCounts& counts, const LabelCounts& other) {
    for (const auto& [id, many] : other)
        counts[id] = counts[id] || many;
}

void add_in_turn(LabelCounts& counts, const LabelCounts& next) {
    for (const auto& [id, many] : next)
        if (const auto [entry, added] = counts.try_emplace(id, many); !added)
            entry->second = true;
}

class LabelCounter {
public:
    explicit LabelCounter(const ir::Grammar& grammar) : grammar_(grammar), rules_(grammar.rules.size()) {
        solve_rules(grammar, rules_, [&](ir::RuleId rule) { return (*this)(grammar.rules[rule].body); });
    }

    LabelCounts operator()(const ir::Expr& expr) const {
        using ir::Kind;
        LabelCounts counts;
        switch (expr->kind) {
        case Kind::node:
        case Kind::precedence: return {{0, false}};
        case Kind::call: return rules_[expr->rule];
        case Kind::ahead:
        case Kind::not_ahead:
        case Kind::separator:
        case Kind::trivia: return {};
        case Kind::except: return (*this)(expr->parts[0]);
        case Kind::choice:
            for (const ir::Expr& part : expr->parts)
                add_either(counts, (*this)(part));
            return counts;
        default:
            for (const ir::Expr& part : expr->parts)
                add_in_turn(counts, (*this)(part));
        }
        if (expr->kind == Kind::repeat && (expr->max > 1 || expr->access))
            add_in_turn(counts, LabelCounts(counts));
        if (const auto unnamed = expr->label.empty() ? LabelCounts::node_type() : counts.extract(0))
            add_in_turn(counts, {{label_id(grammar_, expr), unnamed.mapped()}});
        return counts;
    }

private:
    const ir::Grammar& grammar_;
    std::vector<LabelCounts> rules_;
};

using NewTypes = std::map<const NodeType*, std::shared_ptr<const NodeType>>;

ir::Expr with_types(const ir::Expr& expr, const NewTypes& types) {
    std::vector<ir::Expr> parts = expr->parts;
    for (ir::Expr& part : parts)
        part = with_types(part, types);
    const auto found = types.find(expr->type.get());
    return found == types.end() ? ir::with_parts(expr, std::move(parts))
                                : ir::node(found->second, parts[0], expr->location);
}

} // namespace

std::uint32_t label_id(const ir::Grammar& grammar, const ir::Expr& labelled) {
    return static_cast<std::uint32_t>(std::ranges::lower_bound(grammar.labels, labelled->label) -
                                      grammar.labels.begin()) +
           1;
}

void name_children(ir::Grammar& grammar) {
    // The offset at which each label is first written. This decides the order of the labels in a node.
    std::map<std::string, std::uint32_t> places;
    for (const ir::Rule& rule : grammar.rules)
        ir::walk(rule.body, [&](const ir::Expr& expr) {
            if (!expr->label.empty())
                places.try_emplace(expr->label, expr->location.offset);
        });
    if (places.empty())
        return;
    grammar.labels.clear();
    for (const auto& entry : places)
        grammar.labels.push_back(entry.first);

    const LabelCounter count(grammar);
    // Many nodes may share a type.
    std::map<std::shared_ptr<const NodeType>, LabelCounts> children;
    for (const ir::Rule& rule : grammar.rules)
        ir::walk(rule.body, [&](const ir::Expr& expr) {
            if (expr->kind == ir::Kind::node && !expr->type->terminal)
                add_either(children[expr->type], count(expr->parts[0]));
        });
    NewTypes types;
    for (const auto& [type, counts] : children) {
        NodeType named = *type;
        named.labels.clear();
        for (const auto& [id, many] : counts)
            if (id != 0)
                named.labels.push_back({grammar.labels[id - 1], id, many});
        std::ranges::stable_sort(named.labels, {}, [&](const Label& label) { return places[label.name]; });
        if (!named.labels.empty())
            types[type.get()] = std::make_shared<const NodeType>(std::move(named));
    }
    for (ir::Rule& rule : grammar.rules)
        rule.body = with_types(rule.body, types);
}

} // namespace pegvm::compiler
