// The top level of a JSON Grammar file.
#include "compiler/notations/json_grammar/reader.hpp"

#include "compiler/notations/json_grammar/node_reader.hpp"
#include "compiler/notations/notations.hpp"

namespace pegvm::compiler {
namespace {

ir::RuleId read_start(ObjectReader& top, const std::string& chosen, RuleNames& names, Problems& problems) {
    const std::string* written = !chosen.empty() || top.required("start") ? top.string("start") : nullptr;
    if (written != nullptr && !names.find(*written))
        problems.error(top.location("start"), names.unknown(*written));
    if (!chosen.empty() && !names.find(chosen))
        problems.error(top.location("cst"), "cannot start at " + names.unknown(chosen));
    return names.find(chosen.empty() && written != nullptr ? *written : chosen).value_or(0);
}

ir::Grammar read_document(const JsonValue& document, const FrontEndInput& input) {
    const CompileOptions& options = input.options;
    Problems& problems = input.problems;
    ir::Grammar grammar;
    if (document.as<JsonValue::Object>() == nullptr) {
        problems.error(document.location, R"(a grammar is an object with "start" and "cst", not )" +
                                              std::string(document.kind_name()));
        return grammar;
    }
    ObjectReader top(document, problems);
    top.any("$schema");
    const JsonValue::Object* rules = top.required("cst") ? top.object("cst") : nullptr;
    if (rules == nullptr)
        return grammar;

    report_repeated_keys(*rules, "the rule", problems);
    RuleNames names;
    for (const JsonMember& rule : *rules) {
        names.add(rule.key, static_cast<ir::RuleId>(grammar.rules.size()));
        grammar.rules.push_back({rule.key, rule.location});
    }
    grammar.start = read_start(top, options.start, names, problems);
    grammar.entry = ir::call(grammar.start);
    grammar.alphabet.is_bytes =
        top.one_of("input", {"text", "bytes"}) == 1 || options.encoding == vm::bytes_encoding;
    if (const bool* resync = top.boolean("resync"))
        grammar.resynchronises = *resync;

    std::vector<const JsonValue*> mapped_asts(rules->size());
    if (const JsonValue::Object* map = top.object("ast")) {
        report_repeated_keys(*map, "the expression for", problems);
        for (const JsonMember& entry : *map) {
            if (const std::optional<ir::RuleId> rule = names.find(entry.key))
                mapped_asts[*rule] = &entry.value;
            else
                problems.warn(entry.location, "this expression is for an " + names.unknown(entry.key));
        }
    }

    const auto written_dialect =
        static_cast<Dialect>(top.one_of("dialect", {"standard", "jit-parser"}).value_or(0));
    VariableNames variables(problems);
    NodeReader nodes(names, variables, options.dialect.value_or(written_dialect), grammar.alphabet, problems);
    for (ir::RuleId rule = 0; rule < rules->size(); ++rule) {
        // An error that expects the start rule by name would tell the reader nothing.
        const bool names_its_start = rule != grammar.start;
        const std::string& name = grammar.rules[rule].name;
        const JsonValue* overlaid = input.overlay.find(name);
        grammar.rules[rule].body =
            nodes.read((*rules)[rule].value, {name, true, overlaid != nullptr ? overlaid : mapped_asts[rule],
                                              names_its_start, overlaid != nullptr});
        grammar.rules[rule].is_scope = ir::changes_state(grammar.rules[rule].body);
    }
    if (top.object("trivia") != nullptr) {
        ObjectReader trivia(*document.find("trivia"), problems);
        for (const auto& [key, target] :
             {std::pair{"leading", &grammar.leading_trivia}, {"trailing", &grammar.trailing_trivia}}) {
            if (const JsonValue* node = trivia.any(key))
                *target = nodes.read(*node, {"trivia"});
            // Trivia becomes a scope, so that the variables that it binds are restored when it ends.
            if (*target && ir::changes_state(*target)) {
                grammar.rules.push_back(
                    {.name = "trivia", .location = trivia.location(key), .body = *target, .is_scope = true});
                *target = ir::call(static_cast<ir::RuleId>(grammar.rules.size() - 1), trivia.location(key));
            }
        }
        trivia.warn_of_other_keys();
    }
    grammar.variables = variables.finish();
    input.overlay.check_names(names.all(), problems);
    top.warn_of_other_keys();
    return grammar;
}

// A file with an unknown extension is read as JSON. If it does not even begin so, it is in some other
// notation.
void suggest_other_notations(const FrontEndInput& input) {
    const auto& file = input.sources[input.file];
    auto& error = input.problems.errors.back();
    if (file.name.ends_with(".json") || file.text.find('{') < error.location.offset)
        return;
    error.message += "; the notations that are read are " + list_notations([](const Notation& notation) {
                         return title_of(notation) + " (" + std::string(notation.extension) + ")";
                     }) +
                     ", and the file's extension or --syntax chooses one";
}

} // namespace

ir::Grammar read_json_grammar(const FrontEndInput& input) {
    const std::optional<JsonValue> document =
        read_json(input.sources[input.file].text, input.file, input.problems);
    if (!document)
        suggest_other_notations(input);
    return document ? read_document(*document, input) : ir::Grammar();
}

} // namespace pegvm::compiler
