#include "tools/workbench/check/check.hpp"

#include "compiler/analysis/calls.hpp"
#include "compiler/ir/rule_names.hpp"
#include "vm/text/alphabet.hpp"

#include <pegvm/parser.hpp>

#include <algorithm>
#include <map>
#include <set>

namespace pegvm::workbench {
namespace {

using compiler::Problem;
using compiler::Problems;
using ir::Kind;
using vm::quote;

constexpr std::string_view waiver = "// check: ignore";

void check_reach(const LoadedGrammar& loaded, Problems& problems) {
    const std::vector<ir::Rule>& rules = loaded.grammar.rules;
    std::vector<ir::RuleId> entries = ir::entry_rules(loaded.grammar);
    for (ir::RuleId rule = 0; rule < rules.size(); ++rule)
        if (rules[rule].is_entry ||
            (loaded.notation->has_public_rules && rules[rule].body->kind == Kind::node &&
             !rules[rule].body->type->terminal))
            entries.push_back(rule);
    std::vector<bool> reached(rules.size());
    for (const ir::RuleId rule : compiler::traverse(compiler::call_graph(loaded.grammar), entries).postorder)
        reached[rule] = true;
    for (ir::RuleId rule = 0; rule < rules.size(); ++rule)
        if (!reached[rule] && !rules[rule].hidden)
            problems.warn(rules[rule].location, compiler::unreachable_rule(rules[rule].name));
}

void check_sample(const ir::Grammar& grammar, const ir::Expr& expr, const std::string& sample,
                  Problems& problems) {
    const std::optional<std::string> input = grammar.alphabet.as_input(sample);
    if (!input)
        return problems.warn(expr->location,
                             "the sample " + quote(sample) +
                                 " has a character that is no byte; keep to U+0000 to U+00FF");
    const Result result = Parser(program_for(grammar, expr)).recognize(*input);
    if (result.status == Status::rejected)
        problems.warn(expr->location, "this node does not match its sample " + quote(sample) + " (" +
                                          to_string(result.errors[0]) + "); correct the sample or the node");
}

void check_samples(const ir::Grammar& grammar, Problems& problems) {
    const compiler::VariablesRead reads_of(grammar);
    walk_grammar(grammar, [&](const ir::Expr& expr) {
        // Alone, a node lacks the bindings that it would have in its place.
        if (const std::optional<std::string>& sample = expr->sample; sample && reads_of(expr).none())
            check_sample(grammar, expr, *sample, problems);
    });
}

void check_bytes(const ir::Grammar& grammar, Problems& problems) {
    walk_grammar(grammar, [&](const ir::Expr& expr) {
        if (expr->kind == Kind::literal && !grammar.alphabet.as_input(expr->text))
            problems.warn(expr->location, quote(expr->text) +
                                              " can never match, since it has a character that is no byte; "
                                              "write its bytes as characters from U+0000 to U+00FF");
    });
}

std::vector<Problem> left_recursions(const ir::Grammar& grammar) {
    const compiler::Nullability nullable(grammar);
    const auto groups = compiler::left_recursive_groups(grammar, nullable);
    std::vector<Problem> notes;
    std::set<ir::RuleId> noted;
    for (ir::RuleId rule = 0; rule < groups.size(); ++rule) {
        const std::optional<ir::RuleId> group = groups[rule];
        if (!group || !noted.insert(*group).second)
            continue;
        std::string cycle;
        for (const ir::RuleId member : compiler::left_recursive_cycle(grammar, nullable, rule))
            cycle += grammar.rules[member].name + " -> ";
        notes.push_back({grammar.rules[rule].location, "left recursion: " + cycle + grammar.rules[rule].name +
                                                           "; it is supported, and groups to the left"});
    }
    return notes;
}

// The offset of the last byte of the next line ending.
std::size_t end_of_line(std::string_view text, std::size_t from) {
    const std::size_t end = text.find_first_of("\r\n", from);
    return end != std::string_view::npos && text.substr(end, 2) == "\r\n" ? end + 1 : end;
}

// Drops the warnings on a line that has the waiver, or that follows a line which begins with it.
void drop_waived(const compiler::Sources& sources, std::vector<Problem>& warnings) {
    std::map<std::uint32_t, std::map<std::size_t, std::size_t>> waived;
    std::erase_if(warnings, [&](const Problem& warning) {
        const auto [file, added] = waived.try_emplace(warning.location.file);
        const std::string& text = sources[warning.location.file].text;
        for (std::size_t at = 0; added && (at = text.find(waiver, at)) != std::string::npos;) {
            const std::size_t start = text.find_last_of("\r\n", at) + 1, end = end_of_line(text, at);
            const bool alone = end != std::string::npos && text.find_first_not_of(" \t", start) == at;
            file->second[alone ? end_of_line(text, end + 1) : end] = start;
            at = end;
        }
        const auto lines = file->second.lower_bound(warning.location.offset);
        return lines != file->second.end() && lines->second <= warning.location.offset;
    });
}

} // namespace

bool has_warning_at(const Problems& problems, Location location) {
    return std::ranges::any_of(problems.warnings, [&](const Problem& warning) {
        return warning.location.file == location.file && warning.location.offset == location.offset;
    });
}

Findings check(const SourceFile& grammar, const CompileOptions& options) {
    const LoadedGrammar loaded = compiler::try_load(grammar.name, grammar.bytes, options);
    Problems problems = loaded.problems;
    // What a front end warns of has no effect, so if it cannot guess what was meant, the fix is to remove it.
    for (Problem& warning : problems.warnings)
        if (warning.message.find("; ") == std::string::npos)
            warning.message += "; remove it";
    std::vector<Problem> notes;
    if (problems.errors.empty()) {
        if (!loaded.notation->reports_unreachable_rules)
            check_reach(loaded, problems);
        if (!loaded.notation->predicts_choices)
            check_alternatives(loaded, problems);
        check_lists(loaded, problems);
        check_child_indexes(loaded.grammar, problems);
        check_paths(loaded.grammar, problems);
        check_labels(loaded.grammar, problems);
        check_lookahead_bindings(loaded.grammar, problems);
        check_bindings(loaded.grammar, problems);
        check_bytes(loaded.grammar, problems);
        check_exceptions(loaded, problems);
        check_trivia(loaded, problems);
        if (!loaded.notation->predicts_choices) {
            check_repetitions(loaded, problems);
            check_left_recursion(loaded, problems);
        }
        check_regexes(loaded, problems);
        check_samples(loaded.grammar, problems);
        notes = left_recursions(loaded.grammar);
        std::ranges::move(find_holding_choices(loaded.grammar), std::back_inserter(notes));
    }
    std::erase_if(notes, [&](const Problem& note) { return is_built_in(loaded, note.location); });
    drop_waived(loaded.sources, problems.warnings);
    return {loaded.sources.locate(std::move(problems.errors)),
            loaded.sources.locate(std::move(problems.warnings)), loaded.sources.locate(std::move(notes))};
}

} // namespace pegvm::workbench
