#include "compiler/ir/kept_names.hpp"

#include <set>

namespace pegvm::compiler {

std::vector<std::string> with_own_names_only(std::vector<std::string> keep, const ir::Grammar& grammar) {
    if (keep.empty())
        return keep;
    std::set<std::string_view> given, by_default;
    const auto add = [&](const std::shared_ptr<const NodeType>& type) {
        if (type)
            (type->has_default_name ? by_default : given).insert(type->name);
    };
    for (const ir::Rule& rule : grammar.rules)
        if (rule.body)
            ir::walk(rule.body, [&](const ir::Expr& expr) {
                add(expr->type);
                for (const ir::OperatorLevel& level : expr->levels)
                    add(level.type);
            });
    // A pattern selects no default name, and escaping its first letter makes a name a pattern.
    for (std::string& entry : keep)
        if (given.contains(entry) && by_default.contains(entry))
            entry.insert(0, 1, '\\');
    return keep;
}

} // namespace pegvm::compiler
