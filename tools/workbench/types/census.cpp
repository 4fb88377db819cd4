#include "tools/workbench/types/census.hpp"

#include "compiler/analysis/yields.hpp"
#include "compiler/normalize/normalize.hpp"

#include <algorithm>
#include <set>

namespace pegvm::workbench {
namespace {

Census one_or_other(Census first, const Census& second) {
    for (const auto& [type, count] : second)
        first[type] = std::max(first[type], count);
    return first;
}

struct Siblings {
    Census census;
    // The types that can be the only node, and span all the text.
    std::set<std::string> alone;
    // There may be no node and no text.
    bool may_be_blank = false;
    // Each label with a type that it may name.
    std::set<std::pair<std::string, std::string>> labelled;

    friend bool operator==(const Siblings&, const Siblings&) = default;
};

Siblings in_turn(Siblings first, const Siblings& second) {
    if (!second.may_be_blank)
        first.alone.clear();
    if (first.may_be_blank)
        first.alone.insert(second.alone.begin(), second.alone.end());
    for (const auto& [type, count] : second.census)
        first.census[type] = first.census.contains(type) ? HowMany::many : count;
    first.may_be_blank = first.may_be_blank && second.may_be_blank;
    first.labelled.insert(second.labelled.begin(), second.labelled.end());
    return first;
}

Siblings one_or_other(Siblings first, const Siblings& second) {
    first.alone.insert(second.alone.begin(), second.alone.end());
    first.labelled.insert(second.labelled.begin(), second.labelled.end());
    return {one_or_other(std::move(first.census), second.census), std::move(first.alone),
            first.may_be_blank || second.may_be_blank, std::move(first.labelled)};
}

class CensusTaker {
public:
    explicit CensusTaker(const compiler::ir::Grammar& normal)
        : grammar_(normal), yields_(normal, false), nullable_(normal), rules_(normal.rules.size()),
          has_steps_(normal.rules.size()) {
        compiler::solve_rules(grammar_, has_steps_, [&](compiler::ir::RuleId rule) {
            return takes_in_row(grammar_.rules[rule].body);
        });
    }

    ShapedChildren run() {
        // A rule's own row does not show every change in the steps that it takes for others.
        for (std::vector<Siblings> before; before != rules_;) {
            before = rules_;
            compiler::solve_rules(grammar_, rules_, [&](compiler::ir::RuleId rule) {
                known_.clear();
                return one_or_other(after(grammar_.rules[rule].body, blank_), rules_[rule]);
            });
        }
        return std::move(children_);
    }

private:
    using Expr = compiler::ir::Expr;
    using Kind = compiler::ir::Kind;

    // Whether it has a step of a fold that it is in.
    bool takes_in_row(const Expr& expr) const {
        if (expr->kind == Kind::call)
            return has_steps_[expr->rule];
        return expr->kind == Kind::previous ||
               (expr->kind != Kind::fold &&
                std::ranges::any_of(expr->parts, [&](const Expr& part) { return takes_in_row(part); }));
    }

    Siblings after(const Expr& expr, const Siblings& row) {
        if (takes_in_row(expr))
            return extended(expr, row);
        if (!known_.contains(expr.get()))
            known_[expr.get()] = extended(expr, blank_);
        return in_turn(row, known_[expr.get()]);
    }

    Siblings extended(const Expr& expr, Siblings row) {
        switch (expr->kind) {
        case Kind::call:
            return takes_in_row(expr) ? after(grammar_.rules[expr->rule].body, row) : rules_[expr->rule];
        case Kind::node:
            return as_node(expr, expr->type->terminal ? text_of(expr) : after(expr->parts[0], row));
        case Kind::fold:
        case Kind::separator:
        case Kind::expect:
        case Kind::describe:
        case Kind::bind:
        case Kind::except: return after(expr->parts[0], row);
        case Kind::sequence:
            for (const Expr& part : expr->parts)
                row = after(part, row);
            if (!expr->label.empty())
                for (const auto& entry : row.census)
                    row.labelled.emplace(expr->label, entry.first);
            return row;
        case Kind::choice: {
            Siblings any;
            for (const Expr& part : expr->parts)
                any = one_or_other(std::move(any), after(part, row));
            return any;
        }
        case Kind::repeat:
            for (std::uint32_t round = 0; round < expr->max; ++round) {
                Siblings next = after(expr->parts[0], row);
                if (expr->parts.size() > 1)
                    next = one_or_other(after(expr->parts[1], next), next);
                if (next = one_or_other(std::move(next), row); next == row)
                    break;
                row = std::move(next);
            }
            return row;
        case Kind::previous:
        case Kind::trivia: return row;
        default: return text_of(expr);
        }
    }

    Siblings text_of(const Expr& expr) const { return {.may_be_blank = nullable_(expr)}; }

    Siblings as_node(const Expr& node, Siblings children) {
        if (yields_.may_be_root(node))
            children_.of_root = one_or_other(std::move(children_.of_root), children.census);
        const bool always_collapses = grammar_.shape.collapses(*node->type) && !node->type->terminal &&
                                      yields_(node->parts[0]).extent == compiler::Yield::Extent::one;
        if (!yields_.keeps(node) || always_collapses)
            return children;
        for (const compiler::Label& label : node->type->labels)
            for (const auto& [name, type] : children.labelled)
                if (name == label.name && grammar_.shape.is_whole())
                    children_.labelled[node->type->name]
                        .try_emplace(name, LabelledChildren{label})
                        .first->second.types.insert(type);
        Census& known = children_.of_type[node->type->name];
        known = one_or_other(std::move(known), children.census);
        Siblings row{.alone = grammar_.shape.collapses(*node->type) ? std::move(children.alone)
                                                                    : std::set<std::string>()};
        row.alone.insert(node->type->name);
        for (const std::string& type : row.alone)
            row.census[type] = HowMany::one;
        return row;
    }

    const Siblings blank_{.may_be_blank = true};
    const compiler::ir::Grammar& grammar_;
    compiler::YieldAnalysis yields_;
    compiler::Nullability nullable_;
    std::vector<Siblings> rules_;
    std::map<const compiler::ir::ExprNode*, Siblings> known_;
    std::vector<bool> has_steps_;
    ShapedChildren children_;
};

} // namespace

ShapedChildren count_shaped_children(const compiler::ir::Grammar& written) {
    const compiler::ir::Grammar grammar = compiler::normalized(written, true);
    return CensusTaker(grammar).run();
}

} // namespace pegvm::workbench
