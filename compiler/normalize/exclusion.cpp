#include "compiler/normalize/normalize.hpp"
#include "compiler/regex/regex.hpp"

namespace pegvm::compiler {

ir::Expr as_exclusion(const ir::Expr& expr) {
    if (expr->kind == ir::Kind::regex) {
        ir::ExprNode copy = *expr;
        copy.pattern = compile_exclusion(*expr->regex);
        return ir::make(std::move(copy));
    }
    std::vector<ir::Expr> parts = expr->parts;
    if (only_adds_trivia(expr))
        parts.front() = as_exclusion(parts.front());
    else if (ir::unwrapped(expr) != expr || (expr->kind == ir::Kind::sequence && !parts.empty()))
        parts.back() = as_exclusion(parts.back());
    return ir::with_parts(expr, std::move(parts));
}

} // namespace pegvm::compiler
