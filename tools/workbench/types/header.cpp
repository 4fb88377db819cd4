// Writes the model as C++. Every view is declared before any member is defined, since they refer to each
// other.
#include "tools/workbench/types/model.hpp"
#include "tools/workbench/types/names.hpp"
#include "tools/workbench/types/shaped.hpp"
#include "tools/workbench/types/types.hpp"
#include "vm/text/utf8.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace pegvm::workbench {
namespace {

std::string text_test(const std::string& node, const std::vector<compiler::CodePointSet>& spelling) {
    std::string text;
    std::vector<std::string> characters;
    bool literal = true;
    for (const compiler::CodePointSet& set : spelling) {
        std::vector<std::uint32_t> bounds;
        for (const auto& [first, last] : set.ranges())
            bounds.insert(bounds.end(), {first, last});
        characters.push_back(fmt::format("{{{:#x}}}", fmt::join(bounds, ", ")));
        // These characters are spelt one way in UTF-8 and another in bytes.
        const bool varies = !bounds.empty() && bounds[0] >= 0x80 && bounds[0] <= 0xFF;
        literal = literal && bounds.size() == 2 && bounds[0] == bounds[1] && !varies;
        if (literal)
            vm::append_utf8(text, bounds[0]);
    }
    return literal ? fmt::format("{}.raw() == {}", node, string_literal(text))
                   : fmt::format("detail::spells({}, {{{}}})", node, fmt::join(characters, ", "));
}

// Texts are compared only for the kinds of node that `needs_text` picks.
template <class NeedsText>
std::string look_test(const std::string& node, const Looks& looks, const NeedsText& needs_text) {
    std::vector<std::string> tests;
    for (const Look& look : looks) {
        std::string test = fmt::format("detail::is({}, {}{})", node, string_literal(look.type),
                                       look.level > 0 ? fmt::format(", {}", look.level) : "");
        if (look.past_end)
            test = "!" + node;
        if (look.spelling && needs_text(look))
            test = fmt::format("({} && {})", test, text_test(node, *look.spelling));
        if (tests.empty() || tests.back() != test)
            tests.push_back(std::move(test));
    }
    return tests.empty() ? "false" : fmt::format("{}", fmt::join(tests, " ||\n        "));
}

class HeaderWriter {
public:
    explicit HeaderWriter(std::string name_space) : namespace_(std::move(name_space)) {}

    std::string run(const Model& model) {
        std::string announcements;
        for (const View& view : model.views) {
            announcements += fmt::format("struct {};\n", view.name);
            write(view);
        }
        for (const auto& [alias, target] : model.aliases)
            announcements += fmt::format("using {} = {};\n", alias, target);
        if (model.root)
            definitions_ +=
                fmt::format("\n/// The view of a whole tree.\ninline auto root(pegvm::Node node) -> {} {{\n"
                            "    return {}::of(detail::start_node(node));\n}}\n",
                            value_type(*model.root), reader_type(*model.root));
        return fmt::format("{}{}\n{}", announcements, declarations_, definitions_);
    }

private:
    // Qualified in full, because a view may have the name of one of its bases.
    std::string view_type(const Shape& shape) const {
        return shape.name.empty() ? "pegvm::views::Token" : fmt::format("::{}::{}", namespace_, shape.name);
    }

    std::string value_type(const Shape& shape) const {
        std::string type = view_type(shape);
        for (std::uint32_t count = shape.short_lists + (shape.optional ? 1 : 0); count > 0; --count)
            type = fmt::format("std::optional<{}>", type);
        return type;
    }

    std::string present_type(const Shape& shape) const {
        if (!shape.bare_list.empty())
            return fmt::format("detail::First<{}>", view_type({shape.bare_list}));
        std::string type = view_type(shape);
        for (std::uint32_t count = 0; count < shape.short_lists; ++count)
            type = fmt::format("detail::AtMostOne<{}>", type);
        return type;
    }

    std::string reader_type(const Shape& shape, std::optional<std::uint32_t> slot = std::nullopt) const {
        if (!shape.optional)
            return present_type(shape);
        return slot ? fmt::format("detail::OptionalSlot<{}, {}>", present_type(shape), *slot)
                    : fmt::format("detail::Optional<{}>", present_type(shape));
    }

    std::string base_of(const View& view) const {
        if (view.form != View::Form::list)
            return fmt::format("detail::{}<{}>", view.extent == View::Extent::run ? "Run" : "OneNode",
                               view.name);
        const Shape& item = view.members[0].shape;
        if (view.extent == View::Extent::run)
            return fmt::format("detail::RunList<{}, {}>", view.name, present_type(item));
        if (view.members.size() == 1)
            return fmt::format("detail::List<{}, detail::Items<{}>>", view.name, present_type(item));
        return fmt::format("detail::SeparatedList<{}, detail::{}<{}>, {}>", view.name,
                           item.optional ? "ItemsOrGaps" : "Items", present_type(item),
                           present_type(view.members[1].shape));
    }

    // Declares a member of the view and defines it. `signature` begins with its name.
    void add_function(const View& view, const std::string& signature, const std::string& type,
                      const std::string& body) {
        const bool is_static = !signature.ends_with("const");
        declarations_ += fmt::format("    {}{} {};\n", is_static ? "static " : "", type, signature);
        definitions_ += fmt::format("inline auto {}::{} -> {} {{\n{}}}\n", view.name, signature, type, body);
    }

    static std::string start_of(const View& view) {
        constexpr const char* readers[] = {"Reader::inside", "Reader::only", "Reader::from"};
        return fmt::format("detail::{}(node())", readers[static_cast<std::size_t>(view.extent)]);
    }

    void write(const View& view) {
        declarations_ += fmt::format("\nstruct {} : {} {{\n", view.name, base_of(view));
        if (view.form == View::Form::sequence)
            write_sequence(view);
        if (view.form == View::Form::choice)
            write_choice(view);
        if (view.form == View::Form::list && view.extent == View::Extent::run)
            add_function(
                view, "continues(const detail::Reader& reader)", "bool",
                fmt::format("    if (detail::is_error(reader.peek()))\n        return {};\n    return {};\n",
                            view.may_be_last ? "true" : "static_cast<bool>(reader.peek(1))",
                            test_for(view, view.members[0])));
        if (view.extent != View::Extent::run)
            add_function(view, "fits(pegvm::Node found)", "bool",
                         fmt::format("    return {};\n",
                                     look_test("found", view.looks, [](const Look&) { return false; })));
        declarations_ += "};\n";
    }

    void write_sequence(const View& view) {
        std::vector<std::string> parts;
        for (const Member& field : view.members) {
            add_function(view, field.name + "() const", value_type(field.shape),
                         fmt::format("    return parts::read<{}>({});\n", parts.size(), start_of(view)));
            parts.push_back(reader_type(field.shape, field.slot));
        }
        declarations_ += fmt::format("\n    using parts = detail::Parts<{}>;\n", fmt::join(parts, ", "));
        if (view.extent == View::Extent::run)
            add_function(view, "pass(detail::Reader& reader)", "void", "    parts::pass(reader);\n");
    }

    void write_choice(const View& view) {
        std::vector<std::string> kinds{"none"}, types{"std::monostate"};
        std::string tests, variants, passes;
        for (const Member& each : view.members) {
            tests += fmt::format("    if ({})\n        return kind::{};\n", test_for(view, each), each.name);
            variants += fmt::format(
                "    case kind::{0}: return decltype(variant())(std::in_place_index<{1}>, {0}());\n",
                each.name, kinds.size());
            passes += fmt::format("    case kind::{}: {}::read(reader); break;\n", each.name,
                                  present_type(each.shape));
            kinds.push_back(each.name);
            types.push_back(value_type(each.shape));
        }
        declarations_ += fmt::format("    enum class kind {{ {} }};\n", fmt::join(kinds, ", "));
        add_function(view, "which() const", "kind",
                     fmt::format("    return which_at({});\n", start_of(view)));
        add_function(
            view, "variant() const", fmt::format("std::variant<{}>", fmt::join(types, ", ")),
            fmt::format("    switch (which()) {{\n{}    case kind::none: break;\n    }}\n    return {{}};\n",
                        variants));
        for (const Member& each : view.members)
            add_function(view, each.name + "() const", value_type(each.shape),
                         fmt::format("    return detail::read_if<{}>(which() == kind::{}, {});\n",
                                     present_type(each.shape), each.name, start_of(view)));
        declarations_ += "\n";
        add_function(view, "which_at(const detail::Reader& reader)", "kind",
                     tests + "    return kind::none;\n");
        if (view.extent == View::Extent::run)
            add_function(view, "pass(detail::Reader& reader)", "void",
                         fmt::format("    switch (which_at(reader)) {{\n{}    case kind::none: "
                                     "reader.take(detail::is_error);\n    }}\n",
                                     passes));
    }

    static std::string test_for(const View& view, const Member& way) {
        std::vector<std::string> tests;
        for (const auto& entry : way.test) {
            const std::size_t index = entry.first;
            // A run may be followed by a node of the same kind as its own.
            const auto needs_text = [&](const Look& look) {
                return view.extent == View::Extent::run || index > 0 ||
                       std::ranges::any_of(view.members, [&](const Member& other) {
                           return &other != &way &&
                                  std::ranges::any_of(other.test.at(0),
                                                      [&](const Look& each) { return each.same_kind(look); });
                       });
            };
            const std::string node = fmt::format("reader.peek({})", index);
            tests.push_back(look_test(node, entry.second, needs_text));
            // What has begun as this alternative is not made another by an error further on.
            if (index > 0 && view.form == View::Form::choice)
                tests.back() += fmt::format(" || detail::is_error({})", node);
        }
        return tests.size() == 1 ? tests[0] : fmt::format("({})", fmt::join(tests, ") &&\n        ("));
    }

    std::string namespace_;
    std::string declarations_;
    std::string definitions_;
};

std::string whole_views(const compiler::LoadedGrammar& loaded, const std::string& name_space) {
    compiler::Problems problems;
    const Model model = make_model(loaded.grammar, problems);
    if (!problems.errors.empty())
        throw GrammarError(loaded.sources.locate(std::move(problems.errors)));
    return HeaderWriter(name_space).run(model);
}

} // namespace

std::string typed_views(const compiler::LoadedGrammar& loaded, std::string name_space) {
    if (name_space.empty())
        name_space = member_name(
            words_of_name(std::filesystem::path(loaded.sources[0].name).stem().string() + " syntax"));
    if (!is_namespace(name_space))
        throw std::invalid_argument(compiler::quote(name_space) + " cannot be the name of a namespace");
    return fmt::format("// Typed views of a grammar's trees, written by `pegvm types`. Do not edit.\n"
                       "#pragma once\n\n#include <pegvm/views.hpp>\n\nnamespace {0} {{\n\n"
                       "namespace detail = pegvm::views::detail;\n\n{1}\n}} // namespace {0}\n",
                       name_space,
                       compiler::has_fixed_places(loaded.grammar) ? whole_views(loaded, name_space)
                                                                  : shaped_views(loaded.grammar, name_space));
}

} // namespace pegvm::workbench
