#include "compiler/normalize/punctuation.hpp"

#include "compiler/regex/regex.hpp"

#include <algorithm>

namespace pegvm::compiler {
namespace {

using ir::Expr;
using ir::Kind;

// Bounds the search for an expression's fixed texts, which goes through rules.
constexpr int most_visits_for_texts = 200;

// One character, or a letter in its cases.
bool is_one_character(const CodePointSet& set) {
    const std::vector<CodePointSet::Range>& ranges = set.ranges();
    if (ranges.empty() || ranges[0].first != ranges[0].last)
        return false;
    const char32_t first = ranges[0].first;
    return ranges.size() == 1 || (first >= 'A' && first <= 'Z' && ranges.size() <= 3 &&
                                  ranges[1] == CodePointSet::Range{first + 32, first + 32});
}

bool has_one_spelling(const regex::Term& term) {
    if (term->kind == regex::TermKind::sequence)
        return std::ranges::all_of(term->parts, has_one_spelling);
    return term->max_length == 0 || is_one_character(term->characters);
}

} // namespace

Punctuation::Punctuation(const ir::Grammar& grammar, const Nullability& nullable)
    : grammar_(grammar), nullable_(nullable) {
    spread(grammar.entry, none);
    while (!pending_.empty()) {
        const auto [rule, doubt] = pending_.back();
        pending_.pop_back();
        spread(grammar.rules[rule].body, doubt);
    }
}

bool Punctuation::operator()(const Expr& expr) const {
    const auto found = doubts_.find(expr.get());
    return found != doubts_.end() &&
           (found->second == meaningless || (found->second == none && is_fixed(expr)));
}

void Punctuation::spread(const Expr& expr, Doubt doubt) {
    const auto [known, is_new] = doubts_.try_emplace(expr.get(), doubt);
    if (!is_new && known->second >= doubt)
        return;
    known->second = doubt;
    if (expr->kind == Kind::call)
        return static_cast<void>(pending_.emplace_back(expr->rule, doubt));
    if (expr->kind == Kind::trivia || expr->kind == Kind::not_ahead || expr->kind == Kind::ahead)
        return;
    const bool is_filler =
        expr->kind == Kind::node && expr->type->skipped && expr->parts[0]->kind == Kind::repeat;
    if (doubt == meaningless || expr->kind == Kind::separator || is_filler) {
        for (const Expr& part : expr->parts)
            spread(part, meaningless);
        return;
    }
    switch (expr->kind) {
    case Kind::sequence: return spread_over_sequence(expr, doubt);
    case Kind::choice: return spread_over_choice(expr, doubt);
    case Kind::precedence:
    case Kind::repeat:
        for (const Expr& part : expr->parts)
            spread(part, std::max(doubt, until_token));
        return;
    default:
        if (!expr->parts.empty())
            spread(expr->parts[0], doubt);
    }
}

void Punctuation::spread_over_sequence(const Expr& sequence, Doubt doubt) {
    for (const Expr& part : sequence->parts) {
        spread(part, doubt);
        if (doubt == none || nullable_(part))
            continue;
        doubt -= static_cast<Doubt>(fixed_texts(part).size());
        doubt = doubt > until_token ? doubt : none;
    }
}

// An alternative is chosen by the first of its fixed texts in which it differs from all the others.
void Punctuation::spread_over_choice(const Expr& choice, Doubt doubt) {
    std::multimap<std::vector<std::string>, Expr> sorted;
    for (const Expr& part : choice->parts)
        if (part->kind != Kind::absent)
            sorted.emplace(fixed_texts(part), part);
    const auto shared = [](auto one, auto other) {
        return static_cast<Doubt>(std::ranges::mismatch(one->first, other->first).in1 - one->first.begin());
    };
    for (auto at = sorted.begin(); at != sorted.end(); ++at) {
        Doubt own = until_token;
        if (at != sorted.begin())
            own = until_token + 1 + shared(at, std::prev(at));
        if (std::next(at) != sorted.end())
            own = std::max(own, until_token + 1 + shared(at, std::next(at)));
        spread(at->second, std::max(doubt, own));
    }
}

// Adds the fixed texts that every match has, in order, and tells whether it has nothing else but spaces.
bool Punctuation::add_fixed_texts(const Expr& expr, std::vector<std::string>& texts, int& visits_left) const {
    if (--visits_left < 0)
        return false;
    switch (expr->kind) {
    case Kind::absent:
    case Kind::ahead:
    case Kind::not_ahead:
    case Kind::trivia: return true;
    case Kind::code_points: return is_one_character(expr->code_points);
    case Kind::literal:
    case Kind::regex:
    case Kind::token:
        if (expr->kind == Kind::regex ? !has_one_spelling(expr->regex->root) : expr->text.empty())
            return false;
        texts.push_back(expr->text);
        return true;
    case Kind::call: return add_fixed_texts(grammar_.rules[expr->rule].body, texts, visits_left);
    case Kind::node:
    case Kind::expect:
    case Kind::describe:
    case Kind::bind:
    case Kind::sequence: {
        bool is_all = true;
        for (const Expr& part : expr->parts)
            is_all = add_fixed_texts(part, texts, visits_left) && is_all;
        return is_all || (expr->kind == Kind::node && expr->type->skipped);
    }
    default: return false;
    }
}

std::vector<std::string> Punctuation::fixed_texts(const Expr& expr) const {
    std::vector<std::string> texts;
    int visits_left = most_visits_for_texts;
    add_fixed_texts(expr, texts, visits_left);
    return texts;
}

bool Punctuation::is_fixed(const Expr& expr) const {
    std::vector<std::string> texts;
    int visits_left = most_visits_for_texts;
    return add_fixed_texts(expr, texts, visits_left);
}

} // namespace pegvm::compiler
