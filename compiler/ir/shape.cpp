#include "compiler/ir/shape.hpp"

#include "compiler/ir/grammar.hpp"

#include <fnmatch.h>

#include <algorithm>

namespace pegvm::compiler {
namespace {

bool selects(const std::string& entry, const NodeType& type) {
    return entry == type.name ||
           (!type.has_default_name && fnmatch(entry.c_str(), type.name.c_str(), 0) == 0);
}

std::vector<const NodeType*> types_of(const ir::Grammar& grammar) {
    std::vector<const NodeType*> types;
    const auto add = [&](const ir::Expr& expr) {
        if (expr->type)
            types.push_back(expr->type.get());
        for (const ir::OperatorLevel& level : expr->levels)
            types.push_back(level.type.get());
    };
    for (const ir::Rule& rule : grammar.rules)
        ir::walk(rule.body, add);
    for (const ir::Expr& trivia : {grammar.leading_trivia, grammar.trailing_trivia})
        if (trivia)
            ir::walk(trivia, add);
    return types;
}

} // namespace

bool Shape::keeps(const NodeType& type) const {
    return keep.empty() ||
           std::ranges::any_of(keep, [&](const std::string& entry) { return selects(entry, type); });
}

std::string fault_in_shape(const ir::Grammar& grammar) {
    if (grammar.shape.keep.empty())
        return "";
    const std::vector<const NodeType*> types = types_of(grammar);
    std::vector<std::string_view> names{"Error"};
    for (const NodeType* type : types)
        names.push_back(type->name);
    for (const std::string& entry : grammar.shape.keep)
        if (entry != names[0] &&
            std::ranges::none_of(types, [&](const NodeType* type) { return selects(entry, *type); }))
            return "--keep " + quote(entry) + " matches no type of node" + suggestion(entry, names);
    return "";
}

bool has_fixed_places(const ir::Grammar& grammar) {
    return grammar.shape.is_whole() && !grammar.has_loose_places &&
           std::ranges::none_of(types_of(grammar), &NodeType::may_be_leaf);
}

bool shapes_ast(const ir::Grammar& grammar) {
    return !grammar.shape.is_whole() && std::ranges::none_of(types_of(grammar), [](const NodeType* type) {
        return type->ast || type->skipped;
    });
}

} // namespace pegvm::compiler
