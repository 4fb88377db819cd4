// Paths in expressions that can lead nowhere, into the node or into a child that is a canonical node.
#include "compiler/expression/node_view.hpp"
#include "tools/workbench/check/check.hpp"
#include "vm/ast/operators/pointer.hpp"

#include <algorithm>
#include <map>

namespace pegvm::workbench {
namespace {

using compiler::NodeType;
using Names = std::vector<std::string_view>;
using Part = compiler::Target::Part;

Names canonical_members(const NodeType& type) {
    Names names{"type", "pos", "end"};
    for (const compiler::Field& field : type.fields)
        names.push_back(field.name);
    for (const compiler::Label& label : type.labels)
        names.push_back(label.name);
    if (type.may_be_leaf)
        names.emplace_back("raw");
    if (type.fields.empty())
        names.emplace_back(type.terminal ? "raw" : "children");
    return names;
}

std::string name_one_of(std::string_view misspelt, const Names& names) {
    if (std::string advice = compiler::suggestion(misspelt, names); !advice.empty())
        return advice;
    std::string advice = "; name one of";
    for (const std::string_view& name : names)
        advice += (&name == names.data() ? " " : ", ") + vm::quote(name);
    return advice;
}

// The type of the child in the slot, if it is always the same and has no expression.
const NodeType* canonical_child(const ir::Grammar& grammar, const ir::Expr& body, std::uint32_t slot) {
    const ir::Expr* child = nullptr;
    if (body->kind == ir::Kind::repeat)
        child = body->parts.data();
    const auto is_node = [&](const ir::Expr& part) {
        return through_calls(grammar, part)->kind == ir::Kind::node;
    };
    if (body->kind == ir::Kind::sequence && slot < body->parts.size() &&
        std::all_of(body->parts.begin(), body->parts.begin() + slot, is_node))
        child = &body->parts[slot];
    const NodeType* type =
        child != nullptr && is_node(*child) ? through_calls(grammar, *child)->type.get() : nullptr;
    return type != nullptr && !type->ast && !type->skipped ? type : nullptr;
}

// Why the path leads nowhere and what to do, or nothing.
std::string fault_of(const ir::Grammar& grammar, const NodeType& type, const ir::Expr& body,
                     std::string_view path) {
    compiler::Target target = resolve(type, path);
    if (target.part == Part::variable || target.part == Part::node)
        return "";
    if (target.part == Part::nothing) {
        const std::string_view step = vm::take_step(path);
        // An index into a terminal has a warning of its own.
        if (step == "children" && !path.empty() && (offers_children(type) || type.terminal))
            return vm::read_index(vm::take_step(path))
                       ? ""
                       : R"(children have only indexes; write one, as in "/children/0")";
        Names names{"type", "pos", "end", "raw"};
        if (offers_children(type))
            names.emplace_back("children");
        for (const compiler::Field& field : type.fields)
            names.push_back(field.name);
        for (const compiler::Label& label : type.labels)
            names.push_back(label.name);
        return "this node has no " + vm::quote(step) + name_one_of(step, names);
    }
    if (target.rest.empty() || target.part == Part::label)
        return "";
    if (target.part != Part::slot && target.part != Part::field)
        return "a string or a number has no parts; end the path before " + vm::quote(target.rest);
    const NodeType* child =
        body && !removes_nulls(type) ? canonical_child(grammar, body, target.slot) : nullptr;
    const std::string_view step = vm::take_step(target.rest);
    if (child == nullptr || step.find('~') != std::string_view::npos)
        return "";
    const Names names = canonical_members(*child);
    if (std::ranges::find(names, step) != names.end())
        return "";
    return "that child's value has no " + vm::quote(step) +
           (step == "raw" ? R"(; give the child "ast": ["$", "/raw"], and end the path before "/raw")"
                          : name_one_of(step, names));
}

template <class Visit>
void for_each_path(const compiler::Term& term, const Visit& visit) {
    const bool reads = term.kind == compiler::Term::Kind::read || term.kind == compiler::Term::Kind::exists;
    if (reads && term.operands[0].text() != nullptr)
        visit(term.operands[0]);
    if (term.blamed_path() != nullptr)
        visit(term.operands[1]);
    for (const compiler::Term& operand : term.operands)
        for_each_path(operand, visit);
}

} // namespace

void check_paths(const ir::Grammar& grammar, compiler::Problems& problems) {
    // Nodes may share an expression, whose path then need lead somewhere in only one of them.
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::string> faults;
    walk_types(grammar, [&](const NodeType& type, const ir::Expr& body) {
        if (!type.ast)
            return;
        for_each_path(type.ast->root, [&](const compiler::Term& path) {
            const std::string fault = fault_of(grammar, type, body, *path.text());
            const Location place = path.literal->location;
            std::string& message =
                faults
                    .try_emplace({place.file, place.offset},
                                 "the path " + vm::quote(*path.text()) + " can never exist, since " + fault)
                    .first->second;
            if (fault.empty())
                message.clear();
        });
    });
    for (const auto& [place, message] : faults)
        if (!message.empty())
            problems.warn({place.first, place.second}, message);
}

} // namespace pegvm::workbench
