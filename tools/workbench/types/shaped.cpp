#include "tools/workbench/types/shaped.hpp"

#include "tools/workbench/types/census.hpp"
#include "tools/workbench/types/names.hpp"

#include <fmt/core.h>

namespace pegvm::workbench {

std::string shaped_views(const compiler::ir::Grammar& written, const std::string& name_space) {
    const ShapedChildren children = count_shaped_children(written);
    std::string announcements, declarations, definitions;
    Scope types;
    std::map<std::string, std::string> view_names;
    for (const auto& entry : children.of_type) {
        view_names[entry.first] = types.claim(type_name(words_of_name(entry.first)));
        announcements += fmt::format("struct {};\n", view_names[entry.first]);
    }
    const auto write = [&](const std::string& view, const std::string& test, const Census& census) {
        declarations += fmt::format("\nstruct {0} : detail::OneNode<{0}> {{\n"
                                    "    static bool fits(pegvm::Node node) {{ return {1}; }}\n",
                                    view, test);
        Scope members;
        for (const auto& [type, count] : census) {
            const bool many = count == HowMany::many;
            const std::string words = words_of_name(type),
                              name = members.claim(member_name(many ? plural(words) : words)),
                              child = fmt::format("::{}::{}", name_space, view_names.at(type)),
                              range = fmt::format("detail::ChildrenOfType<{}>", child);
            declarations += fmt::format("    {} {}() const;\n", many ? range : child, name);
            definitions += fmt::format("inline auto {}::{}() const -> {} {{ return {}::of(node()){}; }}\n",
                                       view, name, many ? range : child, range, many ? "" : ".first()");
        }
        declarations += "};\n";
    };
    for (const auto& [type, census] : children.of_type)
        write(view_names.at(type), fmt::format("detail::has_type(node, {})", string_literal(type)), census);
    const std::string root = types.claim("Root");
    write(root, "detail::any_node(node)", children.of_root);
    return fmt::format("{0}{1}\n{2}\n/// The view of a whole tree.\ninline {3} root(pegvm::Node node) {{\n"
                       "    return {3}::of(detail::start_node(node));\n}}\n",
                       announcements, declarations, definitions, root);
}

} // namespace pegvm::workbench
