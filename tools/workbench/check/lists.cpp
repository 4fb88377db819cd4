// Lists of what can be empty. An item that is empty only at the end of the input, such as a line whose ending
// may be missing there, cuts no list short, and gets no warning.
#include "compiler/analysis/calls.hpp"
#include "compiler/regex/regex.hpp"
#include "tools/workbench/check/check.hpp"

#include <algorithm>

namespace pegvm::workbench {
namespace {

using compiler::regex::Term;
using compiler::regex::TermKind;
using ir::Kind;

bool is_any_character(const Term& term) {
    return term->kind == TermKind::set && (~term->characters).empty();
}

bool may_be_empty_before_end(const Term& term) {
    if (term->kind == TermKind::look)
        return term->behind || !term->negated || !is_any_character(term->body());
    if (term->kind == TermKind::choice)
        return std::ranges::any_of(term->parts, may_be_empty_before_end);
    return term->nullable() && ((term->kind == TermKind::repeat && term->min == 0) ||
                                std::ranges::all_of(term->parts, may_be_empty_before_end));
}

bool is_any_character(const ir::Expr& expr) {
    if (expr->kind == Kind::node || expr->kind == Kind::expect || expr->kind == Kind::describe)
        return is_any_character(expr->parts[0]);
    return (expr->kind == Kind::regex && is_any_character(expr->regex->root)) ||
           (expr->kind == Kind::code_points && (~expr->code_points).empty());
}

// The expression with a character in place of each test for the end.
ir::Expr with_end_consumed(const ir::Expr& expr) {
    if ((expr->kind == Kind::not_ahead && is_any_character(expr->parts[0])) ||
        (expr->kind == Kind::regex && !may_be_empty_before_end(expr->regex->root)))
        return ir::literal("$");
    std::vector<ir::Expr> parts = expr->parts;
    for (ir::Expr& part : parts)
        part = with_end_consumed(part);
    return ir::with_parts(expr, std::move(parts));
}

} // namespace

void check_lists(const LoadedGrammar& loaded, compiler::Problems& problems) {
    ir::Grammar grammar = loaded.grammar;
    for (ir::Rule& rule : grammar.rules)
        rule.body = with_end_consumed(rule.body);
    for (ir::Expr* trivia : {&grammar.leading_trivia, &grammar.trailing_trivia})
        if (*trivia)
            *trivia = with_end_consumed(*trivia);
    const compiler::Nullability nullable(grammar);
    walk_grammar(grammar, [&](const ir::Expr& expr) {
        // A separator that consumes something keeps the list going.
        if (expr->kind == Kind::repeat && expr->max > 1 && !expr->access &&
            !is_built_in(loaded, expr->location) && std::ranges::all_of(expr->parts, std::cref(nullable)))
            problems.warn(expr->location, "the item of this list can be empty, and the list stops where it "
                                          "is; make the item consume at least one character");
    });
}

} // namespace pegvm::workbench
