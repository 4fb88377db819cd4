// Names for children that the AST does not show, and an index that labels have moved.
#include "compiler/expression/node_view.hpp"
#include "tools/workbench/check/check.hpp"

#include <algorithm>

namespace pegvm::workbench {
namespace {

using compiler::NodeType;
using ir::Kind;

// The first node written in the expression whose labelled children would be part of the expression's value.
const ir::ExprNode* first_with_names(const ir::Expr& expr) {
    if (expr->kind == Kind::ahead || expr->kind == Kind::not_ahead || expr->kind == Kind::separator)
        return nullptr;
    if (expr->kind == Kind::node) {
        if (expr->type->ast || expr->type->skipped || expr->type->terminal)
            return nullptr;
        if (std::ranges::any_of(expr->type->fields, &compiler::Field::is_label))
            return expr.get();
    }
    for (const ir::Expr& part : expr->parts)
        if (const ir::ExprNode* found = first_with_names(part))
            return found;
    return nullptr;
}

void warn_of_lost_names(const ir::Expr& expr, const std::string& reason, compiler::Problems& problems) {
    if (const ir::ExprNode* node = first_with_names(expr))
        problems.warn(
            node->location,
            "the child " +
                vm::quote(std::ranges::find_if(node->type->fields, &compiler::Field::is_label)->name) +
                " of this node is not in the AST, " + reason);
}

// Goes through the slots of the parent that the expression yields, from `slot` on, and gives the next one.
// Gives nothing after a list, where slots vary.
std::optional<std::uint32_t> check_unnamed_slots(const NodeType& parent, const ir::Expr& expr,
                                                 std::uint32_t slot, compiler::Problems& problems) {
    std::optional<std::uint32_t> next = slot;
    switch (expr->kind) {
    case Kind::node:
    case Kind::precedence:
        if (std::ranges::find(parent.fields, slot, &compiler::Field::slot) == parent.fields.end())
            warn_of_lost_names(expr,
                               "since a node that has labels keeps only the children that have one; "
                               R"(give an "as" to each node between the two)",
                               problems);
        return slot + 1;
    case Kind::call:
    case Kind::absent: return slot + 1;
    case Kind::repeat: return std::nullopt;
    case Kind::expect:
    case Kind::describe:
    case Kind::bind:
    case Kind::except: return check_unnamed_slots(parent, expr->parts[0], slot, problems);
    case Kind::sequence:
        for (const ir::Expr& part : expr->parts)
            if (next)
                next = check_unnamed_slots(parent, part, *next, problems);
        return next;
    case Kind::choice:
        for (const ir::Expr& part : expr->parts)
            next = check_unnamed_slots(parent, part, slot, problems);
        return next;
    default: return slot;
    }
}

// A union is often forwarded by "/children/0", which a label on any alternative silently breaks.
void check_forwarding(const NodeType& type, const ir::Expr& body, compiler::Problems& problems) {
    const std::string* path = type.ast->root.plain_path();
    const auto skips_first_slot = [](const ir::Expr& row) {
        return row->kind == Kind::sequence && !row->parts.empty() && row->parts[0]->kind == Kind::absent;
    };
    if (path != nullptr && *path == "/children/0" && body->kind == Kind::choice &&
        std::ranges::any_of(body->parts, skips_first_slot))
        problems.warn(type.ast->root.operands[0].literal->location,
                      "this is null for some alternatives, since each label in a union has a position of its "
                      R"(own; write ["[]", ["$", "/children"], 0] for the one that matched)");
}

} // namespace

void check_labels(const ir::Grammar& grammar, compiler::Problems& problems) {
    const auto shows_only_names = [](const NodeType& type) {
        return !type.fields.empty() && !type.ast && !type.skipped && !removes_nulls(type);
    };
    walk_grammar(grammar, [&](const ir::Expr& expr) {
        for (std::size_t level = 0; level < expr->levels.size(); ++level)
            if (const auto& [fixity, type] = expr->levels[level]; shows_only_names(*type))
                check_unnamed_slots(*type, expr->parts[level + 1], fixity == ir::Fixity::prefix ? 0 : 1,
                                    problems);
        if (expr->kind != Kind::node)
            return;
        const NodeType& type = *expr->type;
        if (type.terminal)
            warn_of_lost_names(expr->parts[0], "since a token is one leaf; name the token instead", problems);
        else if (type.ast)
            check_forwarding(type, expr->parts[0], problems);
        else if (shows_only_names(type))
            check_unnamed_slots(type, expr->parts[0], 0, problems);
    });
}

} // namespace pegvm::workbench
