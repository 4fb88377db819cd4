// Both kinds of trivia are matched right after each token. That is too early for the last token of a `bind`,
// whose text must not take them in, and for the last of a scope whose variables the leading trivia reads.
// Such a token is made *bare*: it matches no trivia itself, and the trivia follows the `bind` or the scope.
#include "compiler/analysis/calls.hpp"
#include "compiler/normalize/normalize.hpp"

#include <algorithm>
#include <map>

namespace pegvm::compiler {
namespace {

using ir::Expr;
using ir::Kind;

class TriviaPlacer {
public:
    TriviaPlacer(const ir::Grammar& written, Problems& problems)
        : written_(written), problems_(problems), result_(written),
          groups_(left_recursive_groups(written, Nullability(written))),
          read_by_leading_(written.leading_trivia ? VariablesRead(written)(written.leading_trivia)
                                                  : Variables()) {}

    ir::Grammar run() {
        result_.entry = place(written_.entry, {});
        while (!pending_.empty()) {
            const auto [from, to, end] = pending_.back();
            pending_.pop_back();
            Expr body = place(written_.rules[from].body, end);
            result_.rules[to].body = std::move(body);
        }
        return std::move(result_);
    }

private:
    // Which of the trivia after an expression's last token is left to what encloses it.
    enum class Cut : std::uint8_t { none, leading, both };

    struct End {
        Cut cut = Cut::none;
        // The `bind` or the rule that needs the cut, which is where an error is reported.
        Location cause;
    };

    struct Job {
        ir::RuleId from;
        ir::RuleId to;
        End end;
    };

    // The trivia that the cut `made` leaves out and the cut `wanted` does not.
    std::vector<Expr> trivia_between(Cut made, Cut wanted) const {
        std::vector<Expr> parts;
        const auto add = [&](const Expr& trivia, Cut cut) {
            if (trivia && made >= cut && wanted < cut)
                parts.push_back(
                    ir::make(Kind::trivia, {ir::make(Kind::choice, {trivia, ir::make(Kind::sequence)})}));
        };
        add(written_.trailing_trivia, Cut::both);
        add(written_.leading_trivia, Cut::leading);
        return parts;
    }

    Expr then_trivia(const Expr& expr, Cut made, Cut wanted) const {
        std::vector<Expr> parts = trivia_between(made, wanted);
        parts.insert(parts.begin(), expr);
        return parts.size() == 1 ? expr : ir::make(Kind::sequence, std::move(parts), expr->location);
    }

    // Whether the leading trivia may see what the expression binds, and so end elsewhere once that is undone.
    bool sways_leading(const Expr& expr) const {
        if (expr->kind == Kind::ahead || expr->kind == Kind::not_ahead)
            return false;
        return (expr->kind == Kind::bind && expr->access && read_by_leading_[expr->access->variable]) ||
               std::ranges::any_of(expr->parts, [&](const Expr& part) { return sways_leading(part); });
    }

    // Whether the expression never matches a token.
    static bool is_a_test(const Expr& expr) {
        const bool is_wrapper =
            expr->kind == Kind::sequence || expr->kind == Kind::expect || expr->kind == Kind::describe;
        return expr->kind == Kind::absent || expr->kind == Kind::ahead || expr->kind == Kind::not_ahead ||
               expr->kind == Kind::state || (is_wrapper && std::ranges::all_of(expr->parts, is_a_test));
    }

    static bool is_an_option(const Expr& expr) {
        return expr->kind == Kind::choice && std::ranges::any_of(expr->parts, is_a_test);
    }

    Expr refuse(const Expr& expr, const End& end) {
        problems_.error(
            end.cause,
            end.cut == Cut::both
                ? R"(in a grammar with trivia, the text to bind must end with a token of its own, not in a list, an operator or left recursion; write it as {"token": ...})"
                : "the leading trivia reads a name that this rule binds, so the rule must end with a token "
                  "of its own, such as a closing bracket, not in a list, an operator or left recursion");
        return expr;
    }

    Expr place(const Expr& expr, const End& end) {
        switch (expr->kind) {
        case Kind::call: return place_in_call(expr, end);
        case Kind::bind:
            return then_trivia(ir::with_parts(expr, {place(expr->parts[0], {Cut::both, expr->location})}),
                               Cut::both, end.cut);
        case Kind::node:
            if (expr->type->terminal)
                return end.cut == Cut::none ? expr : then_trivia(bare(expr), Cut::both, end.cut);
            break;
        default: break;
        }
        if (end.cut != Cut::none &&
            (expr->kind == Kind::repeat || expr->kind == Kind::precedence || is_a_test(expr)))
            return refuse(expr, end);
        if (end.cut != Cut::none && expr->kind == Kind::sequence)
            return place_in_sequence(expr, end);
        std::vector<Expr> parts = expr->parts;
        for (Expr& part : parts)
            part = place(part, end);
        return ir::with_parts(expr, std::move(parts));
    }

    static Expr bare(const Expr& token) {
        ir::ExprNode copy = *token;
        copy.is_bare = true;
        return ir::make(std::move(copy));
    }

    Expr place_in_sequence(const Expr& sequence, const End& end) {
        std::vector<Expr> parts = sequence->parts;
        std::size_t last = parts.size() - 1;
        while (last > 0 && (is_a_test(parts[last]) || is_an_option(parts[last])))
            --last;
        for (std::size_t index = 0; index < parts.size(); ++index)
            parts[index] = index <= last ? place(parts[index], index == last ? end : End())
                                         : after_cut(parts[index], end);
        return ir::with_parts(sequence, std::move(parts));
    }

    // The token before this expression may be the last one, and so was made bare. The expression must
    // therefore begin by matching that token's trivia.
    Expr after_cut(const Expr& expr, const End& end) {
        const Expr trivia = ir::make(Kind::sequence, trivia_between(end.cut, Cut::none));
        if (expr->kind == Kind::absent)
            return expr;
        if (!is_a_test(expr) && !is_an_option(expr))
            return ir::make(Kind::sequence, {trivia, place(expr, end)}, expr->location);
        if (expr->kind != Kind::choice && expr->kind != Kind::sequence && expr->kind != Kind::describe)
            return ir::make(Kind::ahead, {ir::make(Kind::sequence, {trivia, place(expr, {})})},
                            expr->location);
        std::vector<Expr> parts = expr->parts;
        for (Expr& part : parts)
            part = after_cut(part, end);
        return ir::with_parts(expr, std::move(parts));
    }

    Expr place_in_call(const Expr& call, const End& wanted) {
        const ir::Rule& rule = written_.rules[call->rule];
        const End end = wanted.cut == Cut::none && rule.is_scope && sways_leading(rule.body)
                            ? End{Cut::leading, rule.location}
                            : wanted;
        if (end.cut != Cut::none && groups_[call->rule])
            return refuse(call, end);
        const auto [entry, is_new] = placed_.try_emplace({call->rule, end.cut}, call->rule);
        if (is_new && end.cut != Cut::none) {
            entry->second = static_cast<ir::RuleId>(result_.rules.size());
            result_.rules.emplace_back(rule).copy_of = rule.copy_of.value_or(call->rule);
        }
        if (is_new)
            pending_.push_back({call->rule, entry->second, end});
        return then_trivia(ir::call(entry->second, call->location), end.cut, wanted.cut);
    }

    const ir::Grammar& written_;
    Problems& problems_;
    ir::Grammar result_;
    std::vector<std::optional<ir::RuleId>> groups_;
    Variables read_by_leading_;
    std::map<std::pair<ir::RuleId, Cut>, ir::RuleId> placed_;
    std::vector<Job> pending_;
};

bool mixes_state_and_trivia(const ir::Grammar& grammar) {
    return !grammar.variables.empty() && grammar.has_token_trivia();
}

} // namespace

ir::Grammar with_placed_trivia(ir::Grammar grammar) {
    if (Problems reported_on_loading; mixes_state_and_trivia(grammar))
        return TriviaPlacer(grammar, reported_on_loading).run();
    return grammar;
}

bool only_adds_trivia(const Expr& expr) {
    return expr->kind == Kind::sequence && expr->parts.size() > 1 &&
           std::all_of(expr->parts.begin() + 1, expr->parts.end(),
                       [](const Expr& part) { return part->kind == Kind::trivia; });
}

void check_trivia_places(const ir::Grammar& grammar, Problems& problems) {
    if (mixes_state_and_trivia(grammar))
        TriviaPlacer(grammar, problems).run();
}

} // namespace pegvm::compiler
