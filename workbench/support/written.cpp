#include "workbench/support/written.hpp"

namespace pegvm::workbench {
namespace {

using ir::Kind;

bool is_placed(Location location) {
    return location.file != 0 || location.offset != 0;
}

} // namespace

bool is_built_in(const LoadedGrammar& loaded, Location location) {
    return loaded.options.syntax == Syntax::ohm && loaded.sources[location.file].name == "(built-in rules)";
}

bool is_written_choice(const ir::Expr& expr) {
    if (expr->kind != Kind::choice || expr->parts.size() < 2 || !is_placed(expr->location))
        return false;
    // Ohm's `x*` may be a choice of a list with items and an empty one.
    const ir::Expr& last = expr->parts.back();
    const bool is_empty_list = last->kind == Kind::node && last->location.offset == expr->location.offset &&
                               last->parts[0]->kind == Kind::sequence && last->parts[0]->parts.empty();
    return last->kind != Kind::absent && !is_empty_list;
}

Location location_of(const ir::Expr& expr) {
    return is_placed(expr->location) || expr->parts.empty() ? expr->location
                                                            : location_of(expr->parts.back());
}

const ir::Expr& undescribed(const ir::Expr& expr) {
    return expr->kind == Kind::expect || expr->kind == Kind::describe ? undescribed(expr->parts[0]) : expr;
}

std::vector<ir::Expr> roots_of(const ir::Grammar& grammar) {
    std::vector<ir::Expr> roots{grammar.entry, grammar.leading_trivia, grammar.trailing_trivia};
    std::erase(roots, nullptr);
    return roots;
}

void walk_grammar(const ir::Grammar& grammar, const std::function<void(const ir::Expr&)>& visit) {
    for (const ir::Expr& root : roots_of(grammar))
        ir::walk(root, visit);
    for (const ir::Rule& rule : grammar.rules)
        ir::walk(rule.body, visit);
}

Program program_for(ir::Grammar grammar, const ir::Expr& part) {
    // Only rules are normalised.
    grammar.entry = ir::call(static_cast<ir::RuleId>(grammar.rules.size()));
    grammar.rules.push_back({"(part)", part->location, part});
    return compiler::make_program(std::move(grammar));
}

std::string counted(std::uint64_t count, const std::string& noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

} // namespace pegvm::workbench
