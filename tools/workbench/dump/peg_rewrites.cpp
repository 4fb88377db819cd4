#include "tools/workbench/dump/peg_rewrites.hpp"

#include "compiler/analysis/calls.hpp"
#include "compiler/notations/building.hpp"
#include "compiler/regex/determinism.hpp"
#include "compiler/regex/regex.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>

namespace pegvm::workbench::peg {
namespace {

using compiler::regex::Term;
using compiler::regex::TermKind;
using ir::Expr;
using ir::Kind;

Expr unless(Expr expr) {
    return ir::make(Kind::not_ahead, {std::move(expr)});
}

// A regex of the form of a name: single characters, and then the longest run of a class.
class NameForm {
public:
    static std::optional<NameForm> of(const Expr& expr) {
        if (!expr->regex)
            return std::nullopt;
        const std::vector<Term> parts = compiler::regex::parts_as(TermKind::sequence, expr->regex->root);
        const auto is_set = [](const Term& term) { return term->kind == TermKind::set; };
        if (parts.empty() || !std::all_of(parts.begin(), parts.end() - 1, is_set))
            return std::nullopt;
        const Term& run = parts.back();
        if (run->kind != TermKind::repeat || run->lazy || run->max != compiler::unbounded ||
            !is_set(run->body()))
            return std::nullopt;
        return NameForm(parts, expr->regex->root->min_length);
    }

    bool matches(std::string_view word) const {
        std::size_t length = 0;
        for (const std::uint8_t *at = vm::bytes_of(word), *end = at + word.size(); at != end; ++length)
            if (!(length + 1 < parts_.size() ? parts_[length] : parts_.back()->body())
                     ->characters.has(vm::decode_utf8(at, end)))
                return false;
        return length >= min_length_;
    }

    // Succeeds where a name ends.
    Expr end() const { return unless(compiler::one_of(parts_.back()->body()->characters, {})); }

private:
    NameForm(std::vector<Term> parts, std::uint32_t min_length)
        : parts_(std::move(parts)), min_length_(min_length) {}

    std::vector<Term> parts_;
    std::uint32_t min_length_;
};

class Rewriter {
public:
    explicit Rewriter(ir::Grammar& grammar) : grammar_(grammar), uses_(grammar.rules.size()) {
        walk_grammar(grammar, [&](const Expr& expr) {
            if (expr->kind == Kind::call)
                ++uses_[expr->rule];
        });
        for (const ir::Rule& rule : grammar.rules)
            if (const Expr& text = ir::unwrapped(rule.body);
                text->kind == Kind::token || text->kind == Kind::literal)
                tokens_.push_back(text);
    }

    void run() {
        if (!grammar_.leading_trivia) {
            grammar_.entry = at_start(grammar_.entry);
            for (ir::RuleId rule = 0; rule < uses_.size(); ++rule)
                if (uses_[rule] == 0)
                    starting_.push_back(rule);
        }
        while (!starting_.empty()) {
            Expr& body = grammar_.rules[starting_.back()].body;
            starting_.pop_back();
            body = at_start(body);
        }
        for (ir::Rule& rule : grammar_.rules)
            rule.body = rewritten(rule.body);
    }

private:
    // For an expression that is only ever matched at the start of the input, where nothing lies behind.
    Expr at_start(const Expr& expr) {
        if (expr->kind == Kind::regex) {
            const Term& root = expr->regex->root;
            return root->kind == TermKind::look && root->behind && root->negated && !root->body()->nullable()
                       ? ir::make(Kind::sequence)
                       : expr;
        }
        if (expr->kind == Kind::call && uses_[expr->rule] == 1)
            starting_.push_back(expr->rule);
        std::vector<Expr> parts = expr->parts;
        if (expr->kind == Kind::choice)
            std::ranges::transform(parts, parts.begin(), [&](const Expr& part) { return at_start(part); });
        else if (!parts.empty() && (expr->kind == Kind::sequence || ir::unwrapped(expr) != expr))
            parts[0] = at_start(parts[0]);
        return ir::with_parts(expr, std::move(parts));
    }

    Expr rewritten(const Expr& expr) const {
        if (Expr plain = expr->kind == Kind::except  ? plain_exception(expr)
                         : expr->kind == Kind::token ? plain_token(expr)
                                                     : nullptr)
            return plain;
        std::vector<Expr> parts = expr->parts;
        for (Expr& part : parts)
            part = rewritten(part);
        return ir::with_parts(expr, std::move(parts));
    }

    // The expression without the nodes, descriptions and calls around it.
    const Expr& core_of(const Expr& expr, int& calls_left) const {
        const Expr& core = ir::unwrapped(expr);
        return core->kind == Kind::call && calls_left-- > 0
                   ? core_of(grammar_.rules[core->rule].body, calls_left)
                   : core;
    }

    // Tells whether the expression is nothing but a choice of literals.
    bool add_words(const Expr& expr, std::vector<Expr>& words, int& calls_left) const {
        const Expr& core = core_of(expr, calls_left);
        if (core->kind == Kind::literal)
            words.push_back(core);
        return core->kind == Kind::literal ||
               (core->kind == Kind::choice && std::ranges::all_of(core->parts, [&](const Expr& part) {
                    return add_words(part, words, calls_left);
                }));
    }

    // For a name that may not be one of some words. Otherwise null.
    Expr plain_exception(const Expr& except) const {
        constexpr int most_calls = 16;
        int calls_left = most_calls;
        const std::optional<NameForm> name = NameForm::of(core_of(except->parts[0], calls_left));
        std::vector<Expr> words;
        if (!name || !add_words(except->parts[1], words, calls_left))
            return nullptr;
        std::erase_if(words, [&](const Expr& word) { return !name->matches(word->text); });
        std::ranges::stable_sort(words, std::greater(), [](const Expr& word) { return word->text.size(); });
        const Expr whole_word =
            ir::node(std::make_shared<const compiler::NodeType>(compiler::NodeType{.terminal = true}),
                     ir::make(Kind::sequence, {ir::make(Kind::choice, std::move(words)), name->end()}));
        return ir::make(Kind::sequence, {unless(whole_word), except->parts[0]});
    }

    static bool is_fixed(const Expr& token) { return token->kind == Kind::literal || !token->text.empty(); }

    static Expr by_itself(const Expr& token) {
        return is_fixed(token) ? ir::literal(token->text)
                               : ir::make({.kind = Kind::regex, .regex = token->regex});
    }

    static vm::CodePointSet first_of(const Expr& token) {
        const std::uint8_t* first = vm::bytes_of(token->text);
        return is_fixed(token) ? vm::CodePointSet::of(vm::decode_utf8(first, first + token->text.size()))
                               : compiler::regex::first_characters(token->regex->root);
    }

    // What matches where the lexer prefers the rival to the token: the longer text wins, and of equal ones
    // the earlier token. Null if that is not known.
    static Expr rival_winning(const Expr& token, const Expr& rival, bool rival_is_earlier) {
        const Expr never = ir::make(Kind::choice);
        if (is_fixed(token) && is_fixed(rival))
            return rival->text.starts_with(token->text) && (rival_is_earlier || rival->text != token->text)
                       ? by_itself(rival)
                       : never;
        if (!is_fixed(token) && !is_fixed(rival))
            return nullptr;
        const Expr &word = is_fixed(token) ? token : rival, &other = is_fixed(token) ? rival : token;
        if (other->regex->root->min_length > word->text.size() &&
            compiler::regex::is_deterministic(other->regex->root))
            return is_fixed(token) ? by_itself(other) : never;
        const std::optional<NameForm> name = NameForm::of(other);
        if (!name || !name->matches(word->text) || is_fixed(token) == rival_is_earlier)
            return nullptr;
        return ir::make(Kind::sequence,
                        {by_itself(word), is_fixed(token) ? name->end()->parts[0] : name->end()});
    }

    // The token, after a lookahead for each other that may win. Null if one cannot be written.
    Expr plain_token(const Expr& token) const {
        if (!is_fixed(token) && !compiler::regex::is_deterministic(token->regex->root) &&
            !NameForm::of(token))
            return nullptr;
        std::vector<Expr> steps;
        bool is_earlier = true;
        for (const Expr& rival : tokens_) {
            is_earlier = is_earlier && rival != token;
            if (rival == token || !compiler::regex::overlap(first_of(token), first_of(rival)))
                continue;
            const Expr winning = rival_winning(token, rival, is_earlier);
            if (!winning)
                return nullptr;
            if (winning->kind != Kind::choice)
                steps.push_back(unless(winning));
        }
        steps.push_back(by_itself(token));
        return ir::make(Kind::sequence, std::move(steps));
    }

    ir::Grammar& grammar_;
    // How often each rule is called.
    std::vector<std::size_t> uses_;
    // The rules that are yet to be visited, of those that are called only at the start.
    std::vector<ir::RuleId> starting_;
    // In a grammar with a lexer, its tokens in their order.
    std::vector<Expr> tokens_;
};

} // namespace

ir::Grammar in_plain_terms(ir::Grammar grammar) {
    Rewriter(grammar).run();
    return grammar;
}

} // namespace pegvm::workbench::peg
