// An LL(k) grammar becomes a PEG whose ordered choices cannot go wrong. Whatever a PEG matches is a
// derivation, so it is enough that the right alternative is the first to be tried. Where one token decides,
// each alternative fails by itself at that token; elsewhere, each but the last is guarded by the lookahead
// that picks it.
#include "compiler/notations/parsuna/reader.hpp"

#include "compiler/analysis/calls.hpp"
#include "compiler/notations/parsuna/lookahead.hpp"
#include "compiler/notations/parsuna/tokens.hpp"

#include <algorithm>

namespace pegvm::compiler::parsuna {
namespace {

using ir::Expr;
using ir::Kind;

constexpr std::size_t longest_prefix_shown = 6;

class Translator {
public:
    Translator(const FrontEndInput& input, const Declarations& declarations, std::uint32_t start)
        : input_(input), declarations_(declarations), tokens_(compile_tokens(declarations, input.problems)) {
        grammar_.start = start;
        grammar_.entry = ir::call(start);
    }

    ir::Grammar run() {
        if (!input_.problems.errors.empty())
            return {};
        // The rules are first written without their guards, to be checked for left recursion.
        translate_all();
        const Nullability nullable(grammar_);
        report_left_recursion(nullable);
        if (!input_.problems.errors.empty())
            return {};
        const Network network(declarations_, grammar_.start);
        const FirstTokens first_tokens(network);
        LookaheadFinder finder(network);
        const Analysis analysis{nullable, network, first_tokens, finder};
        analysis_ = &analysis;
        translate_all();
        analysis_ = nullptr;
        return std::move(grammar_);
    }

private:
    struct Analysis {
        const Nullability& nullable;
        const Network& network;
        const FirstTokens& first_tokens;
        LookaheadFinder& finder;
    };

    // Tokens become rules too, so that tools can list them. Fragment tokens are left as rules that never
    // match.
    void translate_all() {
        grammar_.rules.resize(declarations_.size());
        std::vector<Expr> skipped;
        for (std::uint32_t index = 0; index < declarations_.size(); ++index) {
            const Declaration& declared = declarations_[index];
            current_ = &declared;
            Expr body = declared.is_token() ? token(index) : translate(declared.body);
            if (!declared.is_fragment()) {
                const NodeType type{
                    .name = declared.name, .rule = declared.name, .terminal = declared.is_token()};
                body = ir::node(input_.overlay.apply(type, input_.problems), body, declared.location);
            }
            grammar_.rules[index] = {declared.name,
                                     declared.location,
                                     std::move(body),
                                     {},
                                     declared.is_token() && declared.is_fragment()};
            if (declared.skipped)
                skipped.push_back(ir::call(index, declared.location));
        }
        if (!skipped.empty())
            grammar_.leading_trivia = ir::repeat(ir::make(Kind::choice, std::move(skipped)), 0, unbounded);
    }

    Expr token(std::uint32_t index) const {
        const Expr& text = tokens_[index];
        if (!text)
            return ir::make(Kind::choice);
        const std::string& name = declarations_[index].name;
        return ir::expect({text->text.empty() ? name : name + " (" + quote(text->text) + ")"}, text);
    }

    Expr translate(const Term& term) {
        if (term.form == Form::name)
            return ir::call(declarations_.resolve(term), term.location);
        std::vector<Expr> parts;
        for (const Term& part : term.parts)
            parts.push_back(translate(part));
        if (!term.label.empty())
            return ir::labelled(term.label, parts[0]);
        if (term.form == Form::sequence)
            return ir::make(Kind::sequence, std::move(parts), term.location);
        const std::vector<Expr> guards = analysis_ != nullptr ? guards_for(term) : std::vector<Expr>();
        if (term.form == Form::plus) {
            // The first round is not a decision, so the guard stands between the rounds.
            ir::ExprNode list{
                .kind = Kind::repeat, .location = term.location, .parts = parts, .min = 1, .max = unbounded};
            list.parts.insert(list.parts.end(), guards.begin(), guards.end());
            return ir::make(std::move(list));
        }
        for (std::size_t way = 0; way < guards.size(); ++way)
            parts[way] = ir::make(Kind::sequence, {guards[way], parts[way]}, term.parts[way].location);
        if (term.form != Form::alternation)
            return ir::repeat(parts[0], 0, term.form == Form::star ? unbounded : 1, term.location);
        if (analysis_ != nullptr && guards.empty())
            std::stable_partition(parts.begin(), parts.end(),
                                  [&](const Expr& part) { return !analysis_->nullable(part); });
        return ir::make(Kind::choice, std::move(parts), term.location);
    }

    // A lookahead for each way but the last, or none if one token decides.
    std::vector<Expr> guards_for(const Term& term) {
        const Network::State& decision = analysis_->network.states[analysis_->network.decisions.at(&term)];
        if (analysis_->first_tokens.decide(decision) || analysis_->finder.is_exhausted())
            return {};
        const auto found = analysis_->finder.find(decision);
        if (const auto* conflict = std::get_if<Conflict>(&found)) {
            report(term, *conflict);
            return {};
        }
        std::vector<Expr> guards;
        for (std::uint32_t way = 0; way + 1 < decision.next.size(); ++way)
            guards.push_back(ir::make(Kind::ahead, {guard(std::get<Lookahead>(found), way)}, term.location));
        return guards;
    }

    // The nodes of the lookahead automaton become rules, because many prefixes can share one node.
    Expr guard(const Lookahead& lookahead, std::uint32_t way) {
        std::vector<Expr> tests;
        for (const std::vector<Lookahead::Edge>& edges : lookahead.nodes) {
            std::vector<Expr> options, tokens;
            for (const Lookahead::Edge& edge : edges) {
                const bool at_end = edge.token == analysis_->network.end_of_input;
                if (!at_end)
                    tokens.push_back(ir::call(edge.token));
                // The edge for the end of the input comes last. It is taken on any other token too, so that a
                // prefix of the input can match.
                Expr here =
                    at_end ? ir::make(Kind::not_ahead, {ir::make(Kind::choice, tokens)}) : tokens.back();
                if (edge.decides ? edge.target == way : tests[edge.target] != nullptr)
                    options.push_back(edge.decides ? here
                                                   : ir::make(Kind::sequence, {here, tests[edge.target]}));
            }
            if (!options.empty())
                grammar_.rules.push_back({current_->name + " (lookahead)",
                                          current_->location,
                                          ir::make(Kind::choice, options),
                                          {},
                                          true});
            tests.push_back(options.empty() ? nullptr
                                            : ir::call(static_cast<ir::RuleId>(grammar_.rules.size() - 1)));
        }
        return tests.back() ? tests.back() : ir::make(Kind::choice);
    }

    void report(const Term& term, const Conflict& conflict) const {
        std::string prefix;
        for (std::size_t i = 0; i < std::min(conflict.prefix.size(), longest_prefix_shown); ++i)
            prefix +=
                (i == 0 ? "" : " ") +
                (conflict.prefix[i] < declarations_.size() ? declarations_[conflict.prefix[i]].name : "EOF");
        prefix += conflict.prefix.size() > longest_prefix_shown ? " ..." : "";
        const auto place = [&](std::uint32_t way) {
            return input_.sources.describe(term.parts[way].location);
        };
        std::string message = "conflict in rule " + quote(current_->name) + ": ";
        if (term.form == Form::alternation)
            message +=
                "the alternatives at " + place(conflict.first_way) + " and " + place(conflict.second_way);
        else
            message += "taking the " + std::string(term.form == Form::optional ? "option" : "repetition") +
                       " at " + place(0) + " and going on to what follows it";
        if (conflict.cause == Conflict::Cause::too_complex)
            message += " are too complex to tell apart; factor out what they share";
        else if (conflict.cause == Conflict::Cause::ambiguous)
            message += " are ambiguous on the prefix " + prefix;
        else
            message += " share the ambiguous prefix " + prefix + " beyond " +
                       std::to_string(longest_lookahead) + " tokens; factor it out";
        input_.problems.error(term.location, message);
    }

    void report_left_recursion(const Nullability& nullable) const {
        const auto groups = left_recursive_groups(grammar_, nullable);
        std::vector<bool> reported(groups.size());
        for (ir::RuleId rule = 0; rule < groups.size(); ++rule) {
            const std::optional<ir::RuleId> group = groups[rule];
            if (!group || reported[*group])
                continue;
            reported[*group] = true;
            std::string cycle;
            for (const ir::RuleId member : left_recursive_cycle(grammar_, nullable, rule))
                cycle += grammar_.rules[member].name + " -> ";
            input_.problems.error(grammar_.rules[rule].location,
                                  "left recursion: " + cycle + grammar_.rules[rule].name +
                                      "; write it as a repetition, such as term (PLUS term)*");
        }
    }

    const FrontEndInput& input_;
    const Declarations& declarations_;
    std::vector<Expr> tokens_;
    ir::Grammar grammar_;
    const Declaration* current_ = nullptr;
    const Analysis* analysis_ = nullptr;
};

} // namespace

ir::Grammar read_grammar(const FrontEndInput& input) {
    Problems& problems = input.problems;
    std::vector<Declaration> parsed =
        parse_declarations(input.sources[input.file].text, input.file, problems);
    if (!problems.errors.empty())
        return {};
    Declarations declarations(std::move(parsed), problems);
    std::vector<std::string_view> entries, node_types;
    for (std::uint32_t index = 0; index < declarations.size(); ++index) {
        if (!declarations[index].is_fragment())
            node_types.push_back(declarations[index].name);
        if (!declarations[index].is_fragment() && !declarations[index].is_token())
            entries.push_back(declarations[index].name);
    }
    const std::string& chosen = input.options.start;
    if (entries.empty())
        problems.error({input.file, 0}, "the grammar needs a rule that is not a fragment");
    else if (!chosen.empty() && std::ranges::find(entries, chosen) == entries.end())
        problems.error({input.file, 0}, "cannot start at " + quote(chosen) + ", which is not a public rule" +
                                            suggestion(chosen, entries));
    input.overlay.check_names(node_types, problems);
    if (!problems.errors.empty())
        return {};
    return Translator(input, declarations,
                      declarations.names().find(chosen.empty() ? entries.front() : chosen).value_or(0))
        .run();
}

} // namespace pegvm::compiler::parsuna
