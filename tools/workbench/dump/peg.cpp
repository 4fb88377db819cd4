// Written from the IR, which says exactly what a grammar matches. Its tree is not kept.
#include "compiler/analysis/calls.hpp"
#include "compiler/normalize/normalize.hpp"
#include "tools/workbench/dump/dump.hpp"
#include "tools/workbench/dump/peg_regex.hpp"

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
// The notation refuses an endless loop over what may be empty, but not a counted one.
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
    Writer(const ir::Grammar& grammar, const compiler::Sources& sources)
        : grammar_(grammar), nullable_(grammar), names_(grammar.rules.size()),
          is_listed_(grammar.rules.size()) {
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
        if (grammar_.entry->kind != Kind::call || !grammar_.variables.empty())
            define(unused_name("Start"), [&] {
                return sequence({declared_captures(), write(grammar_.entry)});
            });
        std::size_t done = 0;
        const auto define_listed = [&] {
            for (; done < order_.size(); ++done) {
                const ir::Rule& rule = grammar_.rules[order_[done]];
                define(names_[order_[done]], [&] {
                    const Text body = write(rule.body);
                    return rule.is_scope ? Text{"$( " + body.text + " )"} : body;
                });
            }
        };
        define_listed();
        if (grammar_.has_token_trivia())
            define("%whitespace", [&] { return whitespace(); });
        define_listed();
        return std::move(out_);
    }

private:
    std::string unused_name(std::string_view wanted) {
        const std::string base = as_identifier(wanted);
        std::string name = base;
        while (!taken_.insert(name).second)
            name = base + "_" + std::to_string(++copies_[base] + 1);
        return name;
    }

    void list(ir::RuleId rule) {
        if (!is_listed_[rule])
            order_.push_back(rule);
        is_listed_[rule] = true;
    }

    static std::string line(const std::string& name, const Text& body) {
        const bool is_long = name.size() + body.text.size() > line_width;
        return name + (is_long ? " <-\n    " : " <- ") + body.text + "\n";
    }

    void define(const std::string& name, const std::function<Text()>& make) {
        current_ = name;
        const Text body = make();
        for (const std::string& difference : std::exchange(marks_, {}))
            out_ += "# inexact: " + vm::printable(difference) + "\n";
        out_ += line(name, body) + std::exchange(helpers_, {});
    }

    Text helper(const std::function<Text(const Text&)>& body) override {
        Text name{unused_name(current_)};
        const Text made = body(name);
        helpers_ += line(name.text, made);
        return name;
    }

    void mark(const std::string& difference) override { marks_.insert(difference); }

    std::string capture(std::uint32_t variable) {
        const auto [entry, added] = captures_.try_emplace(variable);
        if (added)
            entry->second = "$" + unused_name(grammar_.variables[variable]);
        return entry->second;
    }

    // A capture must be written before any reference to it.
    Text declared_captures() {
        std::vector<Text> all;
        all.reserve(grammar_.variables.size());
        for (std::uint32_t variable = 0; variable < grammar_.variables.size(); ++variable)
            all.push_back({capture(variable) + "<''>"});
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
        return core->kind == Kind::repeat && core->max == compiler::unbounded && core->parts.size() == 1;
    }

    Text whitespace() {
        in_token_ = true;
        const auto optional = [&](const Expr& trivia) {
            return trivia ? repeat(write(trivia), 0, 1) : Text();
        };
        Text leading = optional(grammar_.leading_trivia);
        const Text trailing = optional(grammar_.trailing_trivia);
        in_token_ = false;
        if (!grammar_.trailing_trivia ||
            (leading.text == trailing.text && is_greedy(grammar_.leading_trivia)))
            return leading;
        mark("the trivia that follows tokens is also skipped at the start");
        return sequence({trailing, leading});
    }

    bool skips_here() const { return grammar_.has_token_trivia() && !in_token_; }

    Text token(const std::function<Text()>& make) {
        if (!skips_here())
            return make();
        in_token_ = true;
        const Text text = make();
        in_token_ = false;
        const bool is_literal = text.binding == Binding::primary && !text.is_empty() &&
                                (text.text[0] == '\'' || text.text[0] == '"');
        return is_literal ? text : Text{"< " + text.text + " >"};
    }

    Text loop(const Text& item, bool may_be_empty, std::uint32_t min, std::uint32_t max) {
        if (max != compiler::unbounded || !may_be_empty)
            return repeat(item, min, max);
        mark("a loop over what may be empty has a count");
        return repeat(item, min, nearly_endless);
    }

    Text write_repeat(const Expr& expr) {
        const Text item = write(expr->parts[0]);
        const bool may_be_empty = nullable_(expr->parts[0]);
        const std::uint32_t min = expr->access ? 0 : expr->min,
                            max = expr->access ? compiler::unbounded : expr->max;
        if (const std::optional<vm::Access>& count = expr->access)
            mark(describe(*count, grammar_.variables) + " is any number of times");
        if (expr->parts.size() == 1 || max <= 1)
            return loop(item, may_be_empty, min, max);
        const Text each = shared(item);
        const Text more =
            loop(sequence({write(expr->parts[1]), each}), may_be_empty && nullable_(expr->parts[1]),
                 std::max(min, 1U) - 1, max == compiler::unbounded ? max : max - 1);
        return repeat(sequence({each, more}), std::min(min, 1U), 1);
    }

    Text write_state(const Expr& expr, const vm::Access& access) {
        using enum vm::Access::Action;
        const std::string use = describe(access, grammar_.variables);
        if (expr->kind == Kind::bind) {
            if (access.action != bind)
                mark(use + " keeps only the latest text");
            const Expr& part = expr->parts[0];
            const auto captured = [&] {
                return Text{capture(access.variable) + "< " + write(part).text + " >"};
            };
            if (part->kind == Kind::node && part->type->terminal)
                return token(captured);
            if (skips_here())
                mark(use + " takes in the trivia after its text");
            return captured();
        }
        if (access.action != same) {
            mark(use + " is left out");
            return {};
        }
        mark(use + " fails where nothing is captured");
        return {capture(access.variable)};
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
        case Kind::token: mark("a token matches even where the lexer would prefer another"); [[fallthrough]];
        case Kind::regex: return from_regex(*expr->regex, *this);
        case Kind::call: list(expr->rule); return {names_[expr->rule]};
        case Kind::choice: return choice(parts());
        case Kind::repeat: return write_repeat(expr);
        case Kind::ahead:
            if (ir::changes_state(expr))
                mark("what a lookahead captures is dropped");
            return look(parts()[0], false);
        case Kind::not_ahead: return look(parts()[0], true);
        case Kind::except: {
            const std::vector<Text> both = parts();
            mark("an exception also rules out a text that only begins with it");
            return sequence({look(both[1], true), both[0]});
        }
        case Kind::node: return expr->type->terminal ? token([&] { return parts()[0]; }) : parts()[0];
        case Kind::bind:
        case Kind::state: return write_state(expr, expr->access.value_or(vm::Access()));
        default: return sequence(parts());
        }
    }

    const ir::Grammar& grammar_;
    compiler::Nullability nullable_;
    std::vector<std::string> names_;
    std::vector<bool> is_listed_;
    std::vector<ir::RuleId> order_;
    std::set<std::string> taken_, marks_;
    std::map<std::string, std::size_t> copies_;
    std::map<std::uint32_t, std::string> captures_;
    std::string out_, current_, helpers_;
    bool in_token_ = false;
};

} // namespace
} // namespace peg

std::string as_peg(const LoadedGrammar& loaded) {
    if (loaded.options.syntax == Syntax::peg)
        return loaded.sources[0].text;
    ir::Grammar grammar = compiler::with_longest_operators(loaded.grammar);
    compiler::expand_precedence(grammar);
    return peg::Writer(grammar, loaded.sources).run();
}

} // namespace pegvm::workbench
