#include "tools/workbench/types/shaped.hpp"

#include "tools/workbench/types/census.hpp"
#include "tools/workbench/types/names.hpp"
#include "vm/tree/code.hpp"

#include <fmt/core.h>

namespace pegvm::workbench {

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
    const std::string root = types.claim("Root"), any = types.claim("AnyNode");
    const auto write = [&](const std::string& view, const std::string& test, const Census& census,
                           const std::map<std::string, LabelledChildren>& labelled) {
        declarations += fmt::format("\nstruct {0} : detail::OneNode<{0}> {{\n"
                                    "    static bool fits(pegvm::Node node) {{ return {1}; }}\n",
                                    view, test);
        Scope members;
        // The range is a template whose first argument is the child's view.
        const auto add = [&](const std::string& words, const std::string& child_view, bool many,
                             std::string_view range_name, const std::string& other_arguments) {
            const std::string name = members.claim(member_name(words)),
                              child = fmt::format("::{}::{}", name_space, child_view),
                              range = fmt::format("detail::{}<{}{}>", range_name, child, other_arguments);
            declarations += fmt::format("    {} {}() const;\n", many ? range : child, name);
            definitions += fmt::format("inline auto {}::{}() const -> {} {{ return {}::of(node()){}; }}\n",
                                       view, name, many ? range : child, range, many ? "" : ".first()");
        };
        for (const auto& [name, named] : labelled)
            add(words_of_name(name), named.types.size() == 1 ? view_names.at(*named.types.begin()) : any,
                named.label.is_list, "LabelledChildren", fmt::format(", {}", named.label.id));
        for (const auto& [type, count] : census) {
            const bool many = count == HowMany::many;
            add(many ? plural(words_of_name(type)) : words_of_name(type), view_names.at(type), many,
                "ChildrenOfType", "");
        }
        declarations += "};\n";
    };
    if (!children.labelled.empty())
        write(any, "detail::any_node(node)", {}, {});
    for (const auto& [type, census] : children.of_type)
        write(view_names.at(type), fmt::format("detail::has_type(node, {})", string_literal(type)), census,
              children.labelled[type]);
    write(root, "detail::any_node(node)", children.of_root,
          children.labelled[written.rules[written.start].name]);
    return fmt::format("{0}{1}\n{2}\n/// The view of a whole tree.\ninline {3} root(pegvm::Node node) {{\n"
                       "    return {3}::of(detail::start_node(node));\n}}\n",
                       announcements, declarations, definitions, root);
}

} // namespace pegvm::workbench
