// Written from the IR, which says exactly what a grammar matches. Its tree is not kept.
#include "compiler/analysis/calls.hpp"
#include "compiler/normalize/normalize.hpp"
#include "tools/workbench/check/hiding.hpp"
#include "tools/workbench/dump/dump.hpp"
#include "tools/workbench/dump/peg_regex.hpp"
#include "tools/workbench/dump/peg_rewrites.hpp"

#include <algorithm>
#include <cctype>
#include <map>
#include <set>
#include <utility>

namespace pegvm::workbench {
namespace peg {
namespace {

using ir::Expr;
using ir::Kind;

constexpr std::size_t line_width = 100;
// The notation refuses an endless loop over what may be empty, but not a counted one, which stops at an empty
// round too.
constexpr std::uint32_t nearly_endless = 1'000'000'000;

std::string as_identifier(std::string_view name) {
    std::string text;
    for (const char byte : name) {
        if (std::isalnum(static_cast<unsigned char>(byte)) != 0 || byte == '_')
            text += byte;
        else if (!text.ends_with('_'))
            text += '_';
    }
    if (text.size() > 1 && text.ends_with('_') && !name.ends_with('_'))
        text.pop_back();
    return text.empty() || std::isdigit(static_cast<unsigned char>(text[0])) != 0 ? "_" + text : text;
}

class Writer final : Page {
public:
    Writer(const ir::Grammar& grammar, const compiler::Sources& sources, compiler::Problems& problems)
        : grammar_(grammar), problems_(problems), nullable_(grammar),
          groups_(compiler::left_recursive_groups(grammar, nullable_)), names_(grammar.rules.size()),
          spells_trivia_(grammar.has_token_trivia() && !is_like_whitespace()) {
        const auto is_written = [&](const ir::Rule& rule) {
            return !rule.hidden && !rule.copy_of && !sources[rule.location.file].built_in;
        };
        for (const bool written : {true, false})
            for (ir::RuleId rule = 0; rule < names_.size(); ++rule)
                if (is_written(grammar.rules[rule]) == written)
                    names_[rule] = unused_name(grammar.rules[rule].name);
        if (grammar.entry->kind == Kind::call)
            list(grammar.entry->rule);
        for (ir::RuleId rule = 0; rule < names_.size(); ++rule)
            if (is_written(grammar.rules[rule]))
                list(rule);
    }

    std::string run() {
        if (grammar_.alphabet.is_bytes)
            out_ += "# Run this with --encoding bytes.\n";
        if (spells_trivia_)
            skip_ = {unused_name("Skip")};
        if (grammar_.entry->kind != Kind::call || !grammar_.variables.empty() || spells_trivia_)
            define(unused_name("Start"), {}, [&] {
                return sequence({declared_captures(),
                                 spells_trivia_ ? trivia(grammar_.leading_trivia) : Text(),
                                 write(grammar_.entry)});
            });
        std::size_t done = 0;
        const auto define_listed = [&] {
            for (; done < order_.size(); ++done) {
                const Variant variant = order_[done];
                const ir::Rule& rule = grammar_.rules[variant.first];
                define(listed_.at(variant), rule.location, [&] {
                    in_token_ = variant.second;
                    group_ = groups_[variant.first];
                    const Text body = write(rule.body);
                    in_token_ = false;
                    return rule.is_scope ? Text{"$( " + body.text + " )"} : body;
                });
            }
        };
        define_listed();
        if (spells_trivia_)
            define(skip_.text, {}, [&] {
                return sequence({trivia(grammar_.trailing_trivia), trivia(grammar_.leading_trivia)});
            });
        else if (grammar_.has_token_trivia())
            define("%whitespace", {}, [&] { return trivia(grammar_.leading_trivia); });
        define_listed();
        return std::move(out_);
    }

private:
    // A rule, and whether this is its copy for use inside tokens.
    using Variant = std::pair<ir::RuleId, bool>;

    std::string unused_name(std::string_view wanted) {
        const std::string base = as_identifier(wanted);
        std::string name = base;
        while (!taken_.insert(name).second)
            name = base + "_" + std::to_string(++copies_[base] + 1);
        return name;
    }

    Text list(ir::RuleId rule) {
        const bool is_copy = spells_trivia_ && in_token_;
        const auto [entry, added] = listed_.try_emplace({rule, is_copy});
        if (added) {
            entry->second = is_copy ? unused_name(names_[rule] + "_bare") : names_[rule];
            order_.push_back(entry->first);
        }
        return {entry->second};
    }

    static std::string line(const std::string& name, const Text& body) {
        const bool is_long = name.size() + body.text.size() > line_width;
        return name + (is_long ? " <-\n    " : " <- ") + body.text + "\n";
    }

    void define(const std::string& name, Location location, const std::function<Text()>& make) {
        current_ = name;
        place_ = location;
        const Text body = make();
        out_ += line(name, body) + std::exchange(helpers_, {});
    }

    Text helper(const std::function<Text(const Text&)>& body) override {
        Text name{unused_name(current_)};
        const Text made = body(name);
        helpers_ += line(name.text, made);
        return name;
    }

    void refuse(const std::string& part) override {
        problems_.error(place_, "this grammar cannot be written as PEG, which has no exact form for " +
                                    vm::printable(part));
    }

    // The capture for a variable, or the empty one which tells that it is bound.
    std::string capture(std::uint32_t variable, bool is_flag = false) {
        const auto [entry, added] = captures_.try_emplace({variable, is_flag});
        if (added)
            entry->second = "$" + unused_name(grammar_.variables[variable] + (is_flag ? "_bound" : ""));
        return entry->second;
    }

    // A capture must be written before any reference to it.
    Text declared_captures() {
        std::vector<Text> all;
        all.reserve(grammar_.variables.size());
        for (std::uint32_t variable = 0; variable < grammar_.variables.size(); ++variable)
            all.push_back(
                {capture(variable) + "<''> " + capture(variable, true) + "<''>", Binding::sequence});
        return all.empty() ? Text() : Text{sequence(all).at(Binding::primary) + "{0}", Binding::suffix};
    }

    // Whether matching it twice is the same as matching it once.
    bool is_greedy(const Expr& expr, int calls_left = 8) const {
        const Expr& core = ir::unwrapped(expr);
        if (core->kind == Kind::call)
            return calls_left > 0 && is_greedy(grammar_.rules[core->rule].body, calls_left - 1);
        if (core->kind == Kind::regex) {
            const compiler::regex::TermNode& root = *core->regex->root;
            return root.kind == compiler::regex::TermKind::repeat && root.max == compiler::unbounded &&
                   !root.lazy && root.min <= 1;
        }
        return core->kind == Kind::repeat && core->max == compiler::unbounded && core->parts.size() == 1 &&
               !core->access;
    }

    // `%whitespace` is skipped at the start, and after an empty literal too. It needs tokens to be in `< >`,
    // and left recursion through those grows otherwise.
    bool is_like_whitespace() const {
        const Expr &leading = grammar_.leading_trivia, &trailing = grammar_.trailing_trivia;
        const auto is_in_group = [](const std::optional<ir::RuleId>& group) { return group.has_value(); };
        return leading && std::ranges::none_of(groups_, is_in_group) && is_greedy(leading) &&
               (!trailing || is_same(leading, trailing));
    }

    Text trivia(const Expr& expr) {
        if (!expr)
            return {};
        const Location outer = std::exchange(place_, location_of(expr));
        if (compiler::VariablesRead(grammar_)(expr).any())
            refuse("trivia that reads a variable");
        in_token_ = true;
        const Text text = write(expr);
        in_token_ = false;
        place_ = outer;
        return repeat(text, 0, 1);
    }

    bool skips_here() const { return grammar_.has_token_trivia() && !in_token_; }

    Text token(const std::function<Text()>& make) {
        if (!skips_here())
            return make();
        in_token_ = true;
        const Text text = make();
        in_token_ = false;
        if (spells_trivia_)
            return sequence({text, skip_});
        const bool is_literal = text.binding == Binding::primary && !text.is_empty() &&
                                (text.text[0] == '\'' || text.text[0] == '"');
        return is_literal ? text : Text{"< " + text.text + " >"};
    }

    static Text loop(const Text& item, bool may_be_empty, std::uint32_t min, std::uint32_t max) {
        return repeat(item, min, max == compiler::unbounded && may_be_empty ? nearly_endless : max);
    }

    // A helper on a cycle of left recursion would grow a seed of its own, so there the text is copied.
    Text reusable(const Expr& expr, const Text& text) {
        constexpr std::size_t longest_copy = 20'000;
        std::vector<ir::RuleId> callees;
        nullable_.add_left_calls(expr, callees);
        if (!group_ ||
            std::ranges::none_of(callees, [&](ir::RuleId callee) { return groups_[callee] == group_; }))
            return shared(text);
        if (text.text.size() <= longest_copy)
            return text;
        refuse("so large an item of a left-recursive list");
        return {};
    }

    Text write_repeat(const Expr& expr) {
        const Text item = write(expr->parts[0]);
        const bool may_be_empty = nullable_(expr->parts[0]);
        const std::uint32_t min = expr->min, max = expr->max;
        if (const std::optional<vm::Access>& count = expr->access)
            refuse(describe(*count, grammar_.variables));
        if (expr->parts.size() == 1 || max <= 1)
            return loop(item, may_be_empty, min, max);
        const Text each = reusable(expr->parts[0], item);
        const Text more =
            loop(sequence({write(expr->parts[1]), each}), may_be_empty && nullable_(expr->parts[1]),
                 std::max(min, 1U) - 1, max == compiler::unbounded ? max : max - 1);
        return repeat(sequence({each, more}), std::min(min, 1U), 1);
    }

    Text write_state(const Expr& expr, const vm::Access& access) {
        using enum vm::Access::Action;
        const std::string use = describe(access, grammar_.variables), text = capture(access.variable),
                          flag = capture(access.variable, true);
        if (access.action == bound)
            return {flag};
        if (access.action == same)
            return choice({{text}, look({flag}, true)});
        if (access.action != bind) {
            refuse(use);
            return {};
        }
        const Expr& part = expr->parts[0];
        const auto captured = [&] {
            return sequence({{text + "< " + write(part).text + " >"}, {flag + "<''>"}});
        };
        if (part->kind == Kind::node && part->type->terminal)
            return token(captured);
        if (skips_here())
            refuse(use + " around more than a terminal, where trivia follows");
        return captured();
    }

    Text write(const Expr& expr) {
        const auto parts = [&] {
            std::vector<Text> texts(expr->parts.size());
            std::ranges::transform(expr->parts, texts.begin(), [&](const Expr& part) { return write(part); });
            return texts;
        };
        switch (expr->kind) {
        case Kind::literal: return literal(expr->text);
        case Kind::code_points: return one_of(expr->code_points);
        case Kind::token:
            refuse("the lexer's choice between this token and others that begin alike");
            return {};
        case Kind::regex: return from_regex(*expr->regex, *this);
        case Kind::call: return list(expr->rule);
        case Kind::choice: return choice(parts());
        case Kind::repeat: return write_repeat(expr);
        case Kind::ahead: return look(parts()[0], false);
        case Kind::not_ahead: return look(parts()[0], true);
        case Kind::except: refuse("an exception, other than of words from a name"); return {};
        case Kind::node: return expr->type->terminal ? token([&] { return parts()[0]; }) : parts()[0];
        case Kind::bind:
        case Kind::state: return write_state(expr, expr->access.value_or(vm::Access()));
        default: return sequence(parts());
        }
    }

    const ir::Grammar& grammar_;
    compiler::Problems& problems_;
    compiler::Nullability nullable_;
    // The groups of left-recursive rules, and that of the rule which is being written.
    std::vector<std::optional<ir::RuleId>> groups_;
    std::optional<ir::RuleId> group_;
    std::vector<std::string> names_;
    // The trivia is a rule that each token calls, since `%whitespace` would not match the same.
    bool spells_trivia_;
    Text skip_;
    std::map<Variant, std::string> listed_;
    std::vector<Variant> order_;
    std::set<std::string> taken_;
    std::map<std::string, std::size_t> copies_;
    std::map<std::pair<std::uint32_t, bool>, std::string> captures_;
    std::string out_, current_, helpers_;
    Location place_;
    bool in_token_ = false;
};

} // namespace
} // namespace peg

std::string as_peg(const LoadedGrammar& loaded) {
    if (loaded.options.syntax == Syntax::peg)
        return loaded.sources[0].text;
    ir::Grammar grammar = compiler::with_longest_operators(loaded.grammar);
    compiler::expand_precedence(grammar);
    compiler::Problems problems;
    std::string written =
        peg::Writer(peg::in_plain_terms(std::move(grammar)), loaded.sources, problems).run();
    if (problems.errors.empty()) {
        const LoadedGrammar copy = compiler::try_load("", written, {.syntax = Syntax::peg});
        for (const compiler::Problem& error : copy.problems.errors)
            problems.error({}, "this grammar cannot be written as PEG, since that would not load: " +
                                   error.message);
    }
    if (!problems.errors.empty())
        throw GrammarError(loaded.sources.locate(std::move(problems.errors)));
    return written;
}

} // namespace pegvm::workbench
