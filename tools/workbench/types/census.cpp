#include "tools/workbench/types/census.hpp"

#include "compiler/analysis/slots.hpp"
#include "compiler/analysis/yields.hpp"
#include "compiler/normalize/normalize.hpp"

namespace pegvm::workbench {
namespace {

Census in_turn(Census first, const Census& second) {
    for (const auto& [type, count] : second)
        first[type] = first.contains(type) ? HowMany::many : count;
    return first;
}

Census one_or_other(Census first, const Census& second) {
    for (const auto& [type, count] : second)
        first[type] = std::max(first[type], count);
    return first;
}

class CensusTaker {
public:
    explicit CensusTaker(const compiler::ir::Grammar& normal)
        : grammar_(normal), yields_(normal, false), rules_(normal.rules.size()) {}

    ShapedChildren run() {
        compiler::solve_rules(grammar_, rules_, [&](compiler::ir::RuleId rule) {
            known_.clear();
            return after(grammar_.rules[rule].body, {});
        });
        return std::move(children_);
    }

private:
    using Expr = compiler::ir::Expr;
    using Kind = compiler::ir::Kind;

    // The row so far matters only to a step of a fold, which takes it in.
    Census after(const Expr& expr, const Census& row) {
        if (compiler::begins_with_previous(expr))
            return extended(expr, row);
        if (!known_.contains(expr.get()))
            known_[expr.get()] = extended(expr, {});
        return in_turn(row, known_[expr.get()]);
    }

    Census extended(const Expr& expr, Census row) {
        switch (expr->kind) {
        case Kind::call: return rules_[expr->rule];
        case Kind::node: return as_node(expr, expr->type->terminal ? Census() : after(expr->parts[0], row));
        case Kind::fold:
        case Kind::separator:
        case Kind::expect:
        case Kind::describe:
        case Kind::except: return after(expr->parts[0], row);
        case Kind::sequence:
            for (const Expr& part : expr->parts)
                row = after(part, row);
            return row;
        case Kind::choice: {
            Census any;
            for (const Expr& part : expr->parts)
                any = one_or_other(std::move(any), after(part, row));
            return any;
        }
        case Kind::repeat:
            for (std::uint32_t round = 0; round < expr->max; ++round) {
                Census next = row;
                for (const Expr& part : expr->parts)
                    next = after(part, next);
                if (next = one_or_other(std::move(next), row); next == row)
                    break;
                row = std::move(next);
            }
            return row;
        default: return row;
        }
    }

    Census as_node(const Expr& node, Census children) {
        if (yields_.may_be_root(node))
            children_.of_root = one_or_other(std::move(children_.of_root), children);
        if (!yields_.keeps(node))
            return children;
        Census& known = children_.of_type[node->type->name];
        known = one_or_other(std::move(known), children);
        if (!grammar_.shape.collapse)
            children.clear();
        children.try_emplace(node->type->name);
        for (auto& entry : children)
            entry.second = HowMany::one;
        return children;
    }

    const compiler::ir::Grammar& grammar_;
    compiler::YieldAnalysis yields_;
    std::vector<Census> rules_;
    std::map<const compiler::ir::ExprNode*, Census> known_;
    ShapedChildren children_;
};

} // namespace

ShapedChildren count_shaped_children(const compiler::ir::Grammar& written) {
    compiler::ir::Grammar grammar = written;
    compiler::expand_precedence(grammar);
    compiler::resolve_left_recursion(grammar, true);
    return CensusTaker(grammar).run();
}

} // namespace pegvm::workbench
