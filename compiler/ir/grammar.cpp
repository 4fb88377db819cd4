#include "compiler/ir/grammar.hpp"

#include <algorithm>

namespace pegvm::compiler::ir {

Expr make(ExprNode node) {
    return std::make_shared<const ExprNode>(std::move(node));
}

Expr make(Kind kind, std::vector<Expr> parts, Location location) {
    return make({.kind = kind, .location = location, .parts = std::move(parts)});
}

Expr literal(std::string text, Location location) {
    return make({.kind = Kind::literal, .location = location, .text = std::move(text)});
}

Expr call(RuleId rule, Location location) {
    return make({.kind = Kind::call, .location = location, .rule = rule});
}

Expr repeat(Expr body, std::uint32_t min, std::uint32_t max, Location location) {
    return make(
        {.kind = Kind::repeat, .location = location, .parts = {std::move(body)}, .min = min, .max = max});
}

Expr node(std::shared_ptr<const NodeType> type, Expr body, Location location) {
    return make(
        {.kind = Kind::node, .location = location, .parts = {std::move(body)}, .type = std::move(type)});
}

Expr labelled(std::string label, Expr part) {
    const Location location = part->location;
    return make({.kind = Kind::sequence,
                 .location = location,
                 .parts = {std::move(part)},
                 .label = std::move(label)});
}

Expr expect(std::vector<std::string> expected, Expr body) {
    const Location location = body->location;
    return make({.kind = Kind::expect,
                 .location = location,
                 .parts = {std::move(body)},
                 .expected = std::move(expected)});
}

Expr describe(std::string description, Expr body) {
    const Location location = body->location;
    return make({.kind = Kind::describe,
                 .location = location,
                 .parts = {std::move(body)},
                 .expected = {std::move(description)}});
}

Expr use_variable(const vm::Access& access, Expr part, Location location) {
    ExprNode use{.kind = part ? Kind::bind : Kind::state, .location = location, .access = access};
    if (part)
        use.parts.push_back(std::move(part));
    return make(std::move(use));
}

Expr expect_state(const vm::Access& access, std::string_view name, Location location) {
    using enum vm::Access::Action;
    const bool needs_number = access.action == take || access.action == count;
    return expect({needs_number           ? "a number of a possible size in " + quote(name)
                   : access.may_consume() ? "the text of " + quote(name)
                                          : "a place where " + quote(name) + " is bound"},
                  use_variable(access, nullptr, location));
}

Expr with_parts(const Expr& original, std::vector<Expr> parts) {
    if (parts == original->parts)
        return original;
    ExprNode copy = *original;
    copy.parts = std::move(parts);
    return make(std::move(copy));
}

bool changes_state(const Expr& expr) {
    return (expr->access && expr->access->writes()) || std::ranges::any_of(expr->parts, changes_state);
}

std::vector<RuleId> entry_rules(const Grammar& grammar) {
    std::vector<RuleId> rules;
    for (const Expr& root : {grammar.entry, grammar.leading_trivia, grammar.trailing_trivia})
        if (root)
            walk(root, [&](const Expr& expr) {
                if (expr->kind == Kind::call)
                    rules.push_back(expr->rule);
            });
    return rules;
}

const Expr& unwrapped(const Expr& expr) {
    const bool wraps = expr->kind == Kind::node || expr->kind == Kind::expect || expr->kind == Kind::describe;
    return wraps ? unwrapped(expr->parts[0]) : expr;
}

Location location_of(const Expr& expr) {
    return expr->location.is_placed() || expr->parts.empty() ? expr->location
                                                             : location_of(expr->parts.back());
}

} // namespace pegvm::compiler::ir
