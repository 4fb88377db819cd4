#include "tools/workbench/dump/dump.hpp"
#include "vm/value/json_writer.hpp"

#include <map>
#include <set>
#include <tuple>

namespace pegvm::workbench {
namespace {

using compiler::NodeType;

void write_text(vm::JsonWriter& out, std::string_view key, std::string_view text) {
    out.key(key);
    out.string(text);
}

void write_texts(vm::JsonWriter& out, std::string_view key, const std::vector<std::string>& texts) {
    out.key(key);
    out.begin_array();
    for (const std::string& text : texts)
        out.string(text);
    out.end_array();
}

void write_rules(vm::JsonWriter& out, const Outline& outline, const compiler::Sources& sources) {
    std::vector<compiler::Problem> names;
    names.reserve(outline.rules.size());
    for (const Definition& rule : outline.rules)
        names.push_back({rule.location, rule.name});
    std::map<std::string, Error> places;
    for (const Error& place : sources.locate(std::move(names)))
        places[place.message] = place;
    out.begin_array();
    for (const Definition& rule : outline.rules) {
        const Error& place = places.at(rule.name);
        out.begin_object();
        write_text(out, "name", rule.name);
        if (!rule.parameters.empty())
            write_texts(out, "parameters", rule.parameters);
        write_text(out, "file", place.file);
        out.key("line");
        out.integer(static_cast<std::int64_t>(place.line));
        out.key("column");
        out.integer(static_cast<std::int64_t>(place.column));
        write_text(out, "definition", as_ebnf(rule.body));
        write_texts(out, "uses", rule.uses());
        out.end_object();
    }
    out.end_array();
}

// Types that look alike in the tree and in the AST are one, with all the rules that make them.
void write_types(vm::JsonWriter& out, const ir::Grammar& grammar) {
    // A label has no fixed index.
    using Fields = std::set<std::pair<std::optional<std::uint32_t>, std::string>>;
    std::map<std::tuple<std::string, bool, std::string, Fields>, std::set<std::string>> makers;
    const auto add = [&](const NodeType& type) {
        Fields fields;
        for (const compiler::Field& field : type.fields)
            fields.emplace(field.slot, field.name);
        for (const compiler::Label& label : type.labels)
            fields.emplace(std::nullopt, label.name);
        makers[{type.name, type.terminal,
                type.skipped ? "skipped"
                : type.ast   ? "expression"
                             : "node",
                fields}]
            .insert(type.rule);
    };
    walk_grammar(grammar, [&](const ir::Expr& expr) {
        if (expr->type)
            add(*expr->type);
        for (const ir::OperatorLevel& level : expr->levels)
            add(*level.type);
    });
    out.begin_array();
    for (const auto& [looks, rules] : makers) {
        const auto& [name, terminal, value, fields] = looks;
        out.begin_object();
        write_text(out, "type", name);
        out.key("terminal");
        out.boolean(terminal);
        write_text(out, "value", value);
        out.key("fields");
        out.begin_array();
        for (const auto& [child, field] : fields) {
            out.begin_object();
            write_text(out, "name", field);
            out.key("child");
            if (child)
                out.integer(*child);
            else
                out.scalar(Value());
            out.end_object();
        }
        out.end_array();
        write_texts(out, "rules", {rules.begin(), rules.end()});
        out.end_object();
    }
    out.end_array();
}

} // namespace

std::string as_metadata(const Outline& outline, const LoadedGrammar& loaded) {
    std::string text;
    vm::JsonWriter out([&](std::string_view piece) { text += piece; }, true);
    out.begin_object();
    write_text(out, "syntax", loaded.notation->name);
    write_text(out, "start", outline.start);
    out.key("rules");
    write_rules(out, outline, loaded.sources);
    out.key("types");
    write_types(out, loaded.grammar);
    out.end_object();
    out.end_line();
    out.flush();
    return text;
}

} // namespace pegvm::workbench
