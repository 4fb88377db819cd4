// What node each form makes in the tree, and how its value is made.
#include "compiler/expression/expression.hpp"
#include "compiler/notations/json_grammar/node_reader.hpp"

#include <algorithm>
#include <charconv>

namespace pegvm::compiler {
namespace {

// Empty for the forms that make no node of their own.
std::string_view default_type(std::string_view form) {
    constexpr std::pair<std::string_view, std::string_view> types[] = {
        {"t", "Text"},    {"token", "Text"},          {"same", "Text"},
        {"take", "Text"}, {"p", "Production"},        {"u", "Union"},
        {"l", "List"},    {"delimited", "Delimited"}, {"operators", "Operation"}};
    const auto* found = std::ranges::find(types, form, [](const auto& entry) { return entry.first; });
    return found != std::end(types) ? found->second : "";
}

bool is_all_children(const JsonValue& expression) {
    const auto* items = expression.as<JsonValue::Array>();
    const auto is = [&](std::size_t index, std::string_view text) {
        const auto* string = (*items)[index].as<std::string>();
        return string != nullptr && *string == text;
    };
    return items != nullptr && items->size() == 2 && is(0, "$") && is(1, "/children");
}

} // namespace

// A form that makes no node gets one, with a single child, when there is something to apply to it.
bool NodeReader::makes_node(ObjectReader& object, std::string_view form, const Site& site) {
    return !default_type(form).empty() || object.any("ast") || object.any("children") || site.mapped_ast;
}

ir::Expr NodeReader::make_node(ObjectReader& object, std::string_view form, const Site& site) {
    ChildNames children;
    ir::Expr body = read_form(form, object, site, children);
    if (!makes_node(object, form, site))
        return body;
    return ir::node(read_type(object, form, site, children), std::move(body), object.location());
}

void NodeReader::read_label(ObjectReader& object, const Site& site) {
    const std::string* name = object.string("as");
    if (name != nullptr && site.siblings != nullptr)
        site.siblings->add(site.slot, {*name, object.location("as")});
    else if (name != nullptr)
        problems_.error(
            object.location("as"),
            site.is_rule
                ? R"("as" names a child, so it goes on a reference to the rule)"
                : R"("as" names a child of a production or a union, or an operator, and this is none)");
}

std::shared_ptr<NodeType> NodeReader::read_type(ObjectReader& object, std::string_view form, const Site& site,
                                                const ChildNames& children) {
    const bool jit_parser = dialect_ == Dialect::jit_parser;
    auto type = std::make_shared<NodeType>();
    const std::string* written = object.string("type");
    if (site.is_rule && (written == nullptr || jit_parser))
        type->name = site.rule;
    else if (written != nullptr)
        type->name = *written;
    else
        type->name = default_type(form).empty() ? "Production" : default_type(form);
    type->has_default_name = !site.is_rule && written == nullptr;
    type->rule = site.rule;
    type->terminal = default_type(form) == "Text";

    const JsonValue* own = object.any("ast");
    const JsonValue* ast = own != nullptr && !site.overrides_ast ? own : site.mapped_ast;
    type->skipped = ast != nullptr && ast->is_null();
    if (ast != nullptr && !type->skipped)
        type->ast =
            read_expression(*ast, {.objects_are_literals = jit_parser, .alphabet = alphabet_}, problems_);
    if (const JsonValue::Object* map = type->terminal ? nullptr : object.object("children"))
        type->fields = read_fields(*map);
    children.add_to(type->fields, problems_);

    if (jit_parser) {
        const bool* leaf = object.boolean("leaf");
        type->hides_children = leaf != nullptr && *leaf && type->ast;
        type->keeps_skipped_children =
            form == "u" && (type->ast ? !is_all_children(*ast) : !type->fields.empty());
        type->compacts_children = !type->keeps_skipped_children;
    }
    return type;
}

std::vector<Field> NodeReader::read_fields(const JsonValue::Object& map) {
    report_repeated_keys(map, "the child", problems_);
    std::vector<Field> fields;
    for (const JsonMember& member : map) {
        std::uint32_t slot = 0;
        const char* end = member.key.data() + member.key.size();
        const auto parsed = std::from_chars(member.key.data(), end, slot);
        const auto* name = member.value.as<std::string>();
        if (parsed.ec != std::errc() || parsed.ptr != end)
            problems_.error(member.location,
                            R"(the keys of "children" are indexes such as "0", not )" + quote(member.key));
        else if (name == nullptr)
            problems_.error(member.value.location,
                            "a child's name must be a string, not " + std::string(member.value.kind_name()));
        else
            fields.push_back({slot, *name});
    }
    return fields;
}

} // namespace pegvm::compiler
