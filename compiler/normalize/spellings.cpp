#include "compiler/normalize/spellings.hpp"

namespace pegvm::compiler {
namespace {

// Rules can be chained without end, and can multiply each other's spellings.
constexpr int longest_chain_of_rules = 16;
constexpr std::size_t most_spellings = 2000;

} // namespace

const std::vector<Spelling>& Spellings::of(const ir::Expr& expr) {
    // A rule that leads to itself finds this entry still empty.
    const auto [entry, is_new] = known_.try_emplace(expr.get());
    if (is_new)
        entry->second = find(expr);
    return entry->second;
}

std::optional<std::size_t> Spellings::head_of(const ir::Expr& expr) {
    if (ir::unwrapped(expr) != expr || expr->kind == ir::Kind::except || expr->kind == ir::Kind::bind)
        return 0;
    // Spaces may come first.
    for (std::size_t index = 0; expr->kind == ir::Kind::sequence && index < expr->parts.size(); ++index)
        if (!nullable_(expr->parts[index]) && !of(expr->parts[index]).empty())
            return index;
    return std::nullopt;
}

std::vector<Spelling> Spellings::find(const ir::Expr& expr) {
    std::vector<Spelling> found;
    if (expr->kind == ir::Kind::literal) {
        found.push_back({expr->text, expr});
    } else if (expr->kind == ir::Kind::call && open_rules_ < longest_chain_of_rules) {
        ++open_rules_;
        found = of(grammar_.rules[expr->rule].body);
        --open_rules_;
    } else if (expr->kind == ir::Kind::choice) {
        for (const ir::Expr& part : expr->parts)
            for (const Spelling& spelling : of(part))
                if (found.size() < most_spellings)
                    found.push_back(spelling);
    } else if (const std::optional<std::size_t> head = head_of(expr)) {
        std::vector<ir::Expr> parts = expr->parts;
        for (const Spelling& spelling : of(expr->parts[*head])) {
            parts[*head] = spelling.form;
            found.push_back({spelling.text, ir::with_parts(expr, parts)});
        }
    }
    return found;
}

} // namespace pegvm::compiler
