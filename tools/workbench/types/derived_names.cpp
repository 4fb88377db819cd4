#include "tools/workbench/types/derived_names.hpp"

#include "tools/workbench/types/names.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>

namespace pegvm::workbench {
namespace {

namespace ir = compiler::ir;
using ir::Kind;

// A name made of more parts says less than a general word.
constexpr std::size_t most_parts_named = 3;

std::string joined(const std::vector<std::string>& names, const std::string& link,
                   const std::string& general) {
    if (names.empty() || names.size() > most_parts_named)
        return general;
    std::string all = names.front();
    for (std::size_t index = 1; index < names.size(); ++index)
        all += link + names[index];
    return all;
}

std::string words_for_spelling(const std::vector<compiler::CodePointSet>& characters) {
    std::string first, last;
    for (const compiler::CodePointSet& set : characters) {
        if (set.ranges().size() != 1)
            return "token";
        vm::append_utf8(first, set.ranges()[0].first);
        vm::append_utf8(last, set.ranges()[0].last);
    }
    return words_of_text(first) + (first == last ? "" : "_to_" + words_of_text(last));
}

} // namespace

bool has_own_name(const compiler::NodeType& type) {
    constexpr std::string_view defaults[] = {"Text", "Production", "Union", "List", "Delimited", "Operation"};
    return std::ranges::count(defaults, type.name) == 0;
}

std::string words_for(const ir::Expr& expr, const ir::Grammar& grammar, const Rows& rows) {
    const ir::Expr core = rows.core(expr);
    // A label lies between the expression and its core, which leaves out what makes no node.
    for (ir::Expr outer = expr; outer != core;) {
        if (!outer->label.empty())
            return words_of_name(outer->label);
        const auto part =
            std::ranges::find_if(outer->parts, [&](const ir::Expr& each) { return rows.makes_nodes(each); });
        outer = part != outer->parts.end() ? *part : core;
    }
    const auto inner = [&](const ir::Expr& part) { return words_for(part, grammar, rows); };
    std::vector<std::string> names;
    switch (core->kind) {
    case Kind::call: return words_of_name(grammar.rules[core->rule].name);
    case Kind::precedence: return "operation";
    case Kind::repeat: return core->max <= 1 ? inner(core->parts[0]) : plural(inner(core->parts[0]));
    case Kind::node:
        if (has_own_name(*core->type))
            return words_of_name(core->type->name);
        if (!core->type->terminal)
            return inner(core->parts[0]->delimited ? core->parts[0]->parts[1] : core->parts[0]);
        for (const Look& look : looks_of_token(*core))
            names.push_back(look.spelling ? words_for_spelling(*look.spelling) : "token");
        return joined(names, "_or_", "token");
    default:
        for (const ir::Expr& part : core->parts)
            if (rows.makes_nodes(part))
                names.push_back(inner(part));
        return core->kind == Kind::choice ? joined(names, "_or_", "choice") : joined(names, "_", "group");
    }
}

} // namespace pegvm::workbench
