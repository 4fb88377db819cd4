#include "tools/workbench/support/written.hpp"

namespace pegvm::workbench {
namespace {

using ir::Kind;

} // namespace

LoadedGrammar load_as_written(const std::string& path, const CompileOptions& options) {
    return compiler::load(path, read_source(path).bytes, options);
}

bool is_built_in(const LoadedGrammar& loaded, Location location) {
    return loaded.sources[location.file].built_in;
}

bool is_list_or_empty(const ir::Expr& choice) {
    if (choice->parts.size() != 2)
        return false;
    const ir::Expr& last = choice->parts.back();
    return last->kind == Kind::node && last->location.offset == choice->location.offset &&
           last->parts[0]->kind == Kind::sequence && last->parts[0]->parts.empty();
}

bool is_written_choice(const ir::Expr& expr) {
    return expr->kind == Kind::choice && expr->parts.size() > 1 && expr->location.is_placed() &&
           expr->parts.back()->kind != Kind::absent && !is_list_or_empty(expr);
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

void walk_types(const ir::Grammar& grammar,
                const std::function<void(const compiler::NodeType&, const ir::Expr&)>& visit) {
    walk_grammar(grammar, [&](const ir::Expr& expr) {
        if (expr->kind == Kind::node)
            visit(*expr->type, expr->parts[0]);
        for (const ir::OperatorLevel& level : expr->levels)
            visit(*level.type, nullptr);
    });
}

const ir::Expr& through_calls(const ir::Grammar& grammar, const ir::Expr& expr) {
    constexpr int most_aliases = 16;
    const ir::Expr* found = &undescribed(expr);
    for (int calls = 0; calls < most_aliases && (*found)->kind == Kind::call; ++calls)
        found = &undescribed(grammar.rules[(*found)->rule].body);
    return *found;
}

Program program_for(ir::Grammar grammar, const ir::Expr& part) {
    // Only rules are normalised.
    grammar.entry = ir::call(static_cast<ir::RuleId>(grammar.rules.size()));
    grammar.rules.push_back({"(part)", part->location, part});
    return compiler::make_program(grammar);
}

std::string counted(std::uint64_t count, const std::string& noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

} // namespace pegvm::workbench
