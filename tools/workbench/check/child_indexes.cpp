// Indexes in `children` maps and in expressions that are past the last child that a node can have.
#include "compiler/analysis/calls.hpp"
#include "compiler/expression/node_view.hpp"
#include "tools/workbench/check/check.hpp"

#include <algorithm>
#include <map>

namespace pegvm::workbench {
namespace {

using compiler::NodeType;
using ir::Kind;

// Counts stop here, which bounds the rounds that a recursive rule takes to settle.
constexpr std::uint64_t many = 1000;

class SlotCounts {
public:
    SlotCounts(const ir::Grammar& grammar, bool counts_skipped)
        : rules_(grammar.rules.size()), counts_skipped_(counts_skipped) {
        compiler::solve_rules(grammar, rules_,
                              [&](ir::RuleId rule) { return most(grammar.rules[rule].body); });
    }

    std::uint64_t most(const ir::Expr& expr) const {
        std::uint64_t count = 0;
        switch (expr->kind) {
        case Kind::node: return counts_skipped_ || !expr->type->skipped ? 1 : 0;
        case Kind::absent: return counts_skipped_ ? 1 : 0;
        case Kind::precedence: return 1;
        case Kind::call: return rules_[expr->rule];
        case Kind::expect:
        case Kind::describe:
        case Kind::bind:
        case Kind::except: return most(expr->parts[0]);
        case Kind::repeat: return std::min(many, most(expr->parts[0]) * expr->max);
        case Kind::sequence:
            for (const ir::Expr& part : expr->parts)
                count += most(part);
            return std::min(many, count);
        case Kind::choice:
            for (const ir::Expr& part : expr->parts)
                count = std::max(count, most(part));
            return count;
        default: return 0;
        }
    }

private:
    std::vector<std::uint64_t> rules_;
    bool counts_skipped_;
};

struct Parent {
    Location location;
    std::uint64_t children = 0;
};

void check_index(std::uint32_t index, std::uint64_t children, Location location,
                 compiler::Problems& problems) {
    if (index < children || children == many)
        return;
    problems.warn(location, "child " + std::to_string(index) + " is out of range, since this node has " +
                                (children == 0   ? R"(no children; read its text with "/raw")"
                                 : children == 1 ? "at most 1 child; use the index 0"
                                                 : "at most " + std::to_string(children) +
                                                       " children; use an index from 0 to " +
                                                       std::to_string(children - 1)));
}

// A path with a default, and a test for a path, expect that it may lead nowhere.
void check_slots(const compiler::Term& term, const NodeType& type, std::uint64_t children,
                 compiler::Problems& problems) {
    if (const std::string* path = term.plain_path())
        if (const compiler::Target target = resolve(type, *path); target.part == compiler::Target::Part::slot)
            check_index(target.slot, children, term.operands[0].literal->location, problems);
    for (const compiler::Term& operand : term.operands)
        check_slots(operand, type, children, problems);
}

} // namespace

void check_child_indexes(const ir::Grammar& grammar, compiler::Problems& problems) {
    const SlotCounts all_slots(grammar, true), kept_slots(grammar, false);
    // Many nodes may share a type and its expression.
    std::map<const NodeType*, Parent> parents;
    walk_grammar(grammar, [&](const ir::Expr& expr) {
        if (expr->kind == Kind::node) {
            const SlotCounts& slots = removes_nulls(*expr->type) ? kept_slots : all_slots;
            Parent& parent = parents[expr->type.get()];
            parent = {expr->location,
                      std::max(parent.children, expr->type->terminal ? 0 : slots.most(expr->parts[0]))};
        }
        for (std::size_t level = 0; level < expr->levels.size(); ++level)
            parents[expr->levels[level].type.get()] = {
                location_of(expr->parts[level + 1]),
                expr->levels[level].fixity < ir::Fixity::infix_left ? 2U : 3U};
    });
    for (const auto& [type, parent] : parents) {
        for (const compiler::Field& field : type->fields)
            check_index(field.slot, parent.children, parent.location, problems);
        // A path into a terminal's children is resolved as if it had some.
        if (type->ast)
            check_slots(type->ast->root, {.fields = type->fields, .labels = type->labels}, parent.children,
                        problems);
    }
}

} // namespace pegvm::workbench
