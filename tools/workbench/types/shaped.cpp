#include "tools/workbench/types/shaped.hpp"

#include "tools/workbench/types/census.hpp"
#include "tools/workbench/types/names.hpp"
#include "vm/tree/code.hpp"

#include <fmt/format.h>

namespace pegvm::workbench {

namespace {

// The types that can lie anywhere below nodes of these types.
std::set<std::string> types_below(const Census& census, const ShapedChildren& children) {
    std::set<std::string> found;
    std::vector<std::string> pending;
    for (const auto& entry : census)
        pending.push_back(entry.first);
    while (!pending.empty()) {
        const auto inner = children.of_type.find(pending.back());
        pending.pop_back();
        if (inner == children.of_type.end())
            continue;
        for (const auto& entry : inner->second)
            if (found.insert(entry.first).second)
                pending.push_back(entry.first);
    }
    return found;
}

} // namespace

std::string shaped_views(const compiler::ir::Grammar& written, const std::string& name_space) {
    if (written.labels.size() >= vm::Role::slot_count && written.shape.is_whole())
        throw std::invalid_argument(
            fmt::format("views can tell apart at most {} labels", vm::Role::slot_count - 1));
    ShapedChildren children = count_shaped_children(written);
    std::string announcements, declarations, definitions;
    Scope types;
    std::map<std::string, std::string> view_names;
    for (const auto& entry : children.of_type) {
        view_names[entry.first] = types.claim(type_name(words_of_name(entry.first)));
        announcements += fmt::format("struct {};\n", view_names[entry.first]);
    }
    // The root of a whole tree is the start rule's node.
    const std::string& start = written.rules[written.start].name;
    if (const auto own = children.of_type.find(start);
        own != children.of_type.end() && written.shape.is_whole())
        children.of_root = own->second;
    const std::string root = types.claim("Root"), any = types.claim("AnyNode");
    const auto write = [&](const std::string& view, const std::string& test, const Census& census,
                           const std::map<std::string, LabelledChildren>& labelled) {
        declarations += fmt::format("\nstruct {0} : detail::OneNode<{0}> {{\n"
                                    "    static bool fits(pegvm::Node node) {{ return {1}; }}\n",
                                    view, test);
        Scope members;
        // The range is a template whose first argument is the child's view.
        const auto add = [&](const std::string& words, const std::string& child_view, bool many,
                             std::string_view range_name, const std::string& other_arguments,
                             bool is_only = false) {
            const std::string name = members.claim(member_name(words)),
                              child = fmt::format("::{}::{}", name_space, child_view),
                              range = fmt::format("detail::{}<{}{}>", range_name, child, other_arguments);
            declarations += fmt::format("    {} {}() const;\n", many ? range : child, name);
            const std::string found =
                is_only ? fmt::format("detail::only_child<::{}::{}, {}>(node())", name_space, view, child)
                        : fmt::format("{}::of(node()){}", range, many ? "" : ".first()");
            definitions += fmt::format("inline auto {}::{}() const -> {} {{ return {}; }}\n", view, name,
                                       many ? range : child, found);
        };
        for (const auto& [name, named] : labelled)
            add(words_of_name(name), named.types.size() == 1 ? view_names.at(*named.types.begin()) : any,
                named.label.is_list, "LabelledChildren", fmt::format(", {}", named.label.id));
        const std::set<std::string> deeper = types_below(census, children);
        for (const auto& [type, count] : census) {
            const bool many = count == HowMany::many;
            add(many ? plural(words_of_name(type)) : words_of_name(type), view_names.at(type), many,
                "ChildrenOfType", "", !many && !deeper.contains(type));
        }
        declarations += "};\n";
    };
    if (!children.labelled.empty())
        write(any, "detail::any_node(node)", {}, {});
    for (const auto& [type, census] : children.of_type)
        write(
            view_names.at(type),
            fmt::format("detail::has_type(node, detail::constant<pegvm::name_id({})>)", string_literal(type)),
            census, children.labelled[type]);
    write(root, "detail::any_node(node)", children.of_root, children.labelled[start]);
    return fmt::format("{0}{1}\n{2}\n/// The view of a whole tree.\ninline {3} root(pegvm::Node node) {{\n"
                       "    return {3}::of(detail::start_node(node));\n}}\n",
                       announcements, declarations, definitions, root);
}

} // namespace pegvm::workbench
