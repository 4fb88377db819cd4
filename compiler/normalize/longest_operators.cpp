// Makes the longest literal operator win. An operator is guarded by a lookahead for its rivals: those that
// may stand in the same place, and have a longer form of one of its spellings.
#include "compiler/normalize/normalize.hpp"
#include "compiler/normalize/spellings.hpp"

#include <set>

namespace pegvm::compiler {
namespace {

using ir::Expr;
using ir::Kind;

void for_each_longer(const auto& by_text, const std::string& text, const auto& visit) {
    for (auto at = by_text.upper_bound(text); at != by_text.end() && at->first.starts_with(text); ++at)
        visit(*at);
}

Expr none_of(std::vector<Expr> forms) {
    return ir::make(Kind::not_ahead, {ir::make(Kind::choice, std::move(forms))});
}

Expr unless(std::vector<Expr> rivals, const Expr& expr) {
    return rivals.empty()
               ? expr
               : ir::make(Kind::sequence, {none_of(std::move(rivals)), expr}, ir::location_of(expr));
}

class OperatorGuards {
public:
    // A rule that needs guards is copied if it `has_other_uses` than as an operator.
    OperatorGuards(const ir::Grammar& written, std::vector<bool> has_other_uses)
        : written_(written), spellings_(written), has_other_uses_(std::move(has_other_uses)),
          result_(written) {}

    ir::Grammar run() {
        for (ir::RuleId rule = 0; rule < written_.rules.size(); ++rule)
            rewrite_rule(rule, rule, false);
        while (!pending_.empty()) {
            const ir::RuleId rule = pending_.back();
            pending_.pop_back();
            rewrite_rule(rule, guarded_rules_.at(rule), true);
        }
        return std::move(result_);
    }

private:
    void rewrite_rule(ir::RuleId from, ir::RuleId to, bool is_operator) {
        Expr body = rewrite(written_.rules[from].body, is_operator);
        result_.rules[to].body = std::move(body);
    }

    Expr rewrite(const Expr& expr, bool is_operator) {
        if (is_operator && expr->kind == Kind::call)
            return call_guarded(expr);
        if (expr->keeps_operator_order)
            return expr;
        const bool is_list = is_operator && expr->kind == Kind::choice;
        const std::optional<std::size_t> head = is_operator ? spellings_.head_of(expr) : std::nullopt;
        std::vector<Expr> parts;
        for (std::size_t index = 0; index < expr->parts.size(); ++index)
            parts.push_back(rewrite(expr->parts[index], is_list || index == head ||
                                                            (expr->kind == Kind::precedence && index > 0)));
        if (is_list)
            add_guards(expr->parts, true, parts);
        for (const bool is_prefix : {true, false}) {
            std::vector<Expr> operators(expr->levels.size() + 1);
            for (std::size_t level = 0; level < expr->levels.size(); ++level)
                if ((expr->levels[level].fixity == ir::Fixity::prefix) == is_prefix)
                    operators[level + 1] = expr->parts[level + 1];
            add_guards(operators, false, parts);
        }
        return ir::with_parts(expr, std::move(parts));
    }

    Expr call_guarded(const Expr& call) {
        if (!has_hidden_spelling(call))
            return call;
        const auto [entry, is_new] = guarded_rules_.try_emplace(call->rule, call->rule);
        if (is_new && has_other_uses_[call->rule]) {
            entry->second = static_cast<ir::RuleId>(result_.rules.size());
            result_.rules.emplace_back(written_.rules[call->rule]).copy_of = call->rule;
        }
        if (is_new)
            pending_.push_back(call->rule);
        return ir::call(entry->second, call->location);
    }

    // Whether a spelling comes after a shorter form of itself.
    bool has_hidden_spelling(const Expr& expr) {
        std::set<std::string> later;
        const std::vector<Spelling>& all = spellings_.of(expr);
        for (std::size_t index = all.size(); index-- > 0;) {
            const std::string& text = all[index].text;
            const auto next = later.upper_bound(text);
            if (next != later.end() && next->starts_with(text))
                return true;
            later.insert(text);
        }
        return false;
    }

    // Guards each of `parts` that has an entry in `operators`. In a list of alternatives, an earlier rival
    // needs no guard, since it would already have matched.
    void add_guards(const std::vector<Expr>& operators, bool is_list, std::vector<Expr>& parts) {
        std::map<std::size_t, std::multimap<std::string, Expr>> by_operator;
        std::multimap<std::string, std::pair<std::size_t, Expr>> all;
        for (std::size_t index = 0; index < operators.size(); ++index) {
            if (!operators[index])
                continue;
            for (const Spelling& spelling : spellings_.of(operators[index])) {
                by_operator[index].emplace(spelling.text, spelling.form);
                all.emplace(spelling.text, std::pair(index, spelling.form));
            }
        }
        for (const auto& entry : by_operator) {
            const std::multimap<std::string, Expr>& own = entry.second;
            std::vector<Expr> rivals;
            std::set<const void*> seen;
            const auto add_rival = [&](const auto& rival) {
                if (own.contains(rival.first) || (is_list && rival.second.first < entry.first) ||
                    !seen.insert(&rival).second)
                    return;
                std::vector<Expr> longer_still;
                for_each_longer(own, rival.first,
                                [&](const auto& longer) { longer_still.push_back(longer.second); });
                rivals.push_back(unless(std::move(longer_still), rival.second.second));
            };
            for (const auto& spelling : own)
                for_each_longer(all, spelling.first, add_rival);
            parts[entry.first] = unless(std::move(rivals), parts[entry.first]);
        }
    }

    const ir::Grammar& written_;
    Spellings spellings_;
    std::vector<bool> has_other_uses_;
    ir::Grammar result_;
    std::map<ir::RuleId, ir::RuleId> guarded_rules_;
    std::vector<ir::RuleId> pending_;
};

} // namespace

ir::Grammar with_longest_operators(const ir::Grammar& grammar) {
    const std::size_t written = grammar.rules.size();
    ir::Grammar with_copies = OperatorGuards(grammar, std::vector(written, true)).run();
    if (with_copies.rules.size() == written)
        return with_copies;
    // If only the guarded copy of a rule is called, the rule itself is guarded instead, so that tools still
    // find it under its own number.
    std::vector<bool> is_still_called(written);
    for (const ir::RuleId rule : traverse(call_graph(with_copies), ir::entry_rules(grammar)).postorder)
        if (rule < written)
            is_still_called[rule] = true;
    return OperatorGuards(grammar, std::move(is_still_called)).run();
}

} // namespace pegvm::compiler
