// Terminals that never match, because the trivia before them is a loop that would have taken their start.
#include "compiler/analysis/calls.hpp"
#include "compiler/regex/regex.hpp"
#include "tools/workbench/check/check.hpp"
#include "tools/workbench/check/starts.hpp"

#include <algorithm>
#include <set>

namespace pegvm::workbench {
namespace {

using ir::Expr;
using ir::Kind;

// What is repeated, if the trivia is a loop that stops only where that does not match. Otherwise null.
Expr round_of(const ir::Grammar& grammar, const Expr& trivia) {
    const Expr& loop = ir::unwrapped(through_calls(grammar, ir::unwrapped(trivia)));
    if (loop->kind == Kind::repeat)
        return loop->parts.size() == 1 && loop->min <= 1 && loop->max == compiler::unbounded ? loop->parts[0]
                                                                                             : nullptr;
    const compiler::regex::TermNode* root = loop->kind == Kind::regex ? loop->regex->root.get() : nullptr;
    if (root == nullptr || root->kind != compiler::regex::TermKind::repeat || root->lazy || root->min > 1 ||
        root->max != compiler::unbounded)
        return nullptr;
    return ir::make({.kind = Kind::regex,
                     .regex = std::make_shared<const compiler::Regex>(compiler::Regex{root->body()})});
}

// The trivia that comes last before a token, or null.
Expr last_trivia(const ir::Grammar& grammar) {
    Expr found = grammar.leading_trivia ? grammar.leading_trivia : grammar.trailing_trivia;
    walk_grammar(grammar,
                 [&](const Expr& expr) { found = expr->kind == Kind::trivia ? expr->parts[0] : found; });
    return found;
}

// Finds the terminals that are only ever tried just after trivia.
class TriviaTracker {
public:
    TriviaTracker(const ir::Grammar& grammar, const compiler::Nullability& nullable)
        : grammar_(grammar), nullable_(nullable) {
        visit(grammar.entry, grammar.leading_trivia != nullptr);
        while (!pending_.empty()) {
            const auto [rule, follows_trivia] = pending_.back();
            pending_.pop_back();
            visit(grammar.rules[rule].body, follows_trivia);
        }
    }

    std::map<Expr, bool> always_follows_trivia;

private:
    // Tells whether what comes next follows trivia.
    bool visit(const Expr& expr, bool follows_trivia) {
        const bool after_token = grammar_.has_token_trivia();
        switch (expr->kind) {
        case Kind::trivia: return true;
        case Kind::not_ahead: return follows_trivia;
        case Kind::ahead: return visit(expr->parts[0], follows_trivia), follows_trivia;
        case Kind::call:
            if (seen_.emplace(expr->rule, follows_trivia).second)
                pending_.emplace_back(expr->rule, follows_trivia);
            break;
        case Kind::sequence:
            for (const Expr& part : expr->parts)
                follows_trivia = visit(part, follows_trivia);
            return follows_trivia;
        case Kind::except: return visit(expr->parts[0], follows_trivia);
        case Kind::repeat: {
            // Later rounds follow the separator, or the round before.
            const bool is_skipped_to =
                after_token || expr->max <= 1 || expr->parts.back()->kind == Kind::trivia;
            for (const Expr& part : expr->parts)
                visit(part, follows_trivia && is_skipped_to);
            break;
        }
        default:
            if (expr->kind == Kind::node && expr->type->terminal)
                always_follows_trivia.try_emplace(expr, true).first->second &= follows_trivia;
            else
                for (const Expr& part : expr->parts)
                    visit(part, follows_trivia);
        }
        return after_token && (follows_trivia || !nullable_(expr));
    }

    const ir::Grammar& grammar_;
    const compiler::Nullability& nullable_;
    std::set<std::pair<ir::RuleId, bool>> seen_;
    std::vector<std::pair<ir::RuleId, bool>> pending_;
};

} // namespace

std::string way_to_keep_spaces(const LoadedGrammar& loaded) {
    switch (loaded.options.syntax.value_or(Syntax::json)) {
    case Syntax::pest:
        return "make the rule atomic with @{ } or ${ }, or take that text out of WHITESPACE and COMMENT";
    case Syntax::peg: return "put it and what comes before it in < >, or take that text out of %whitespace";
    default: return R"(put it in #( ), or override the rule "space" so that it leaves that text alone)";
    }
}

void check_trivia(const LoadedGrammar& loaded, compiler::Problems& problems) {
    const ir::Grammar& grammar = loaded.grammar;
    const Expr trivia = last_trivia(grammar);
    const Expr round = trivia ? round_of(grammar, trivia) : nullptr;
    const compiler::Nullability nullable(grammar);
    if (!round || nullable(round))
        return;
    StartAnalysis starts(grammar);
    const Starts taken = starts.of(round);
    const TriviaTracker tracker(grammar, nullable);
    for (const auto& [terminal, follows_trivia] : tracker.always_follows_trivia) {
        if (!follows_trivia || is_built_in(loaded, terminal->location))
            continue;
        const Expr& text = ir::unwrapped(terminal);
        for (const Expr& entry : text->kind == Kind::choice ? text->parts : std::vector{text}) {
            const std::vector<Start> needed = starts.of(entry).needed;
            if (!needed.empty() &&
                std::ranges::all_of(needed, [&](const Start& start) { return taken.covers(start); }))
                problems.warn(location_of(entry),
                              grammar.has_token_trivia()
                                  ? "this terminal can never match, because the trivia always takes its "
                                    "start first; take that text out of the trivia"
                                  : "this terminal can never match, because spaces are skipped first, and "
                                    "take its start; " +
                                        way_to_keep_spaces(loaded));
        }
    }
}

} // namespace pegvm::workbench
