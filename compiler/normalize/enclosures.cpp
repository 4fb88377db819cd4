// Finds the brackets, quotes and blocks of a grammar by their shape, so that its author need not mark them.
#include "compiler/normalize/normalize.hpp"
#include "compiler/regex/words.hpp"

#include <algorithm>

namespace pegvm::compiler {
namespace {

// A token that is always spelt the same.
struct FixedToken {
    std::string text;
    std::vector<std::string> expected_as;

    bool is_word() const { return std::ranges::all_of(text, regex::is_word_byte); }
};

// Trivia, a lookahead, or the skipped list that grammars without trivia write spaces as.
bool is_filler(const ir::Grammar& grammar, const ir::Expr& expr, bool follows_call = true) {
    using ir::Kind;
    switch (expr->kind) {
    case Kind::trivia:
    case Kind::ahead:
    case Kind::not_ahead:
    case Kind::previous:
    case Kind::absent: return true;
    case Kind::call: return follows_call && is_filler(grammar, grammar.rules[expr->rule].body, false);
    case Kind::node: {
        const ir::Expr& body =
            expr->parts[0]->kind == Kind::expect ? expr->parts[0]->parts[0] : expr->parts[0];
        return expr->type->skipped && body->kind == Kind::repeat && body->min == 0;
    }
    case Kind::expect:
    case Kind::sequence:
        return std::ranges::all_of(
            expr->parts, [&](const ir::Expr& part) { return is_filler(grammar, part, follows_call); });
    default: return false;
    }
}

std::optional<FixedToken> fixed_token(const ir::Grammar& grammar, const ir::Expr& expr, int calls_left = 4) {
    using ir::Kind;
    switch (expr->kind) {
    case Kind::token:
    case Kind::literal: return expr->text.empty() ? std::nullopt : std::optional(FixedToken{expr->text});
    case Kind::regex: {
        const std::vector<std::string> words = regex::words_of(expr->text);
        return words.size() == 1 ? std::optional(FixedToken{words[0]}) : std::nullopt;
    }
    case Kind::call:
        return calls_left > 0 ? fixed_token(grammar, grammar.rules[expr->rule].body, calls_left - 1)
                              : std::nullopt;
    case Kind::choice:
        return expr->parts.size() == 1 ? fixed_token(grammar, expr->parts[0], calls_left) : std::nullopt;
    case Kind::node:
    case Kind::bind:
    case Kind::describe: return fixed_token(grammar, expr->parts[0], calls_left);
    case Kind::expect: {
        std::optional<FixedToken> token = fixed_token(grammar, expr->parts[0], calls_left);
        if (token)
            token->expected_as = expr->expected;
        return token;
    }
    case Kind::sequence: {
        // A keyword may come with lookaheads, and any token with spaces.
        std::optional<FixedToken> token;
        for (const ir::Expr& part : expr->parts) {
            if (is_filler(grammar, part))
                continue;
            if (token || !(token = fixed_token(grammar, part, calls_left)))
                return std::nullopt;
        }
        return token;
    }
    default: return std::nullopt;
    }
}

// Whether the texts have mirrored brackets, as "${" and "}" do, or are the same quote.
bool are_paired(std::string_view opener, std::string_view closer) {
    for (const std::string_view pair : {"()", "[]", "{}", "<>"})
        if (opener.find(pair[0]) != std::string_view::npos && closer.find(pair[1]) != std::string_view::npos)
            return true;
    return opener == closer && opener.find_first_of("\"'`") != std::string_view::npos;
}

std::vector<ir::EnclosedParts> enclosed_parts(const ir::Grammar& grammar, const ir::ExprNode& sequence) {
    std::vector<std::size_t> solid;
    std::vector<std::optional<FixedToken>> tokens;
    for (std::size_t index = 0; index < sequence.parts.size(); ++index) {
        if (!is_filler(grammar, sequence.parts[index])) {
            solid.push_back(index);
            tokens.push_back(fixed_token(grammar, sequence.parts[index]));
        }
    }
    std::vector<ir::EnclosedParts> found;
    const auto add = [&](std::size_t first, std::size_t last) {
        if (last > first + 1)
            found.push_back({solid[first],
                             solid[last],
                             {tokens[first].value_or(FixedToken()).text,
                              tokens[last].value_or(FixedToken()).expected_as}});
    };
    std::vector<std::pair<std::size_t, std::string>> open;
    // The last token outside any pair that could close the first: a word for a word, a sign for a sign.
    std::size_t last_alike = 0;
    for (std::size_t index = 0; index < tokens.size(); ++index) {
        const std::optional<FixedToken>& token = tokens[index];
        if (!token)
            continue;
        const auto opener = std::find_if(open.rbegin(), open.rend(), [&](const auto& each) {
            return are_paired(each.second, token->text);
        });
        if (opener != open.rend()) {
            add(opener->first, index);
            last_alike = opener->first < last_alike ? 0 : last_alike;
            open.erase(opener.base() - 1, open.end());
            continue;
        }
        const std::optional<FixedToken>& first = tokens[0];
        const bool is_blank = token->text.find_first_not_of(" \t\r\n") == std::string::npos;
        if (first && !is_blank && first->is_word() == token->is_word() &&
            (token->is_word() || index + 1 == tokens.size()))
            last_alike = index;
        if (token->text.find_first_of("([{<\"'`") != std::string::npos)
            open.emplace_back(index, token->text);
    }
    if (sequence.delimited && !tokens.empty() && tokens[0])
        last_alike = tokens.size() - 1;
    const bool is_paired_already = std::ranges::any_of(found, [&](const ir::EnclosedParts& each) {
        return each.first == solid[0] && each.last >= solid[last_alike];
    });
    if (!is_paired_already)
        add(0, last_alike);
    return found;
}

ir::Expr mark_enclosures(const ir::Grammar& grammar, const ir::Expr& expr) {
    std::vector<ir::Expr> parts = expr->parts;
    for (ir::Expr& part : parts)
        part = mark_enclosures(grammar, part);
    ir::Expr marked = ir::with_parts(expr, std::move(parts));
    if (expr->kind != ir::Kind::sequence)
        return marked;
    ir::ExprNode sequence = *marked;
    sequence.enclosed = enclosed_parts(grammar, *expr);
    return sequence.enclosed.empty() ? marked : ir::make(std::move(sequence));
}

} // namespace

ir::Grammar with_enclosures(const ir::Grammar& grammar) {
    ir::Grammar marked = grammar;
    for (ir::Rule& rule : marked.rules)
        rule.body = mark_enclosures(grammar, rule.body);
    for (ir::Expr* trivia : {&marked.leading_trivia, &marked.trailing_trivia})
        if (*trivia)
            *trivia = mark_enclosures(grammar, *trivia);
    return marked;
}

} // namespace pegvm::compiler
