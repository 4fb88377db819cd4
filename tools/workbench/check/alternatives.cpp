// An alternative never wins if an earlier one matches wherever it does. The two are compared by the
// characters that they start with, after any steps that they share.
#include "compiler/normalize/normalize.hpp"
#include "tools/workbench/check/check.hpp"
#include "tools/workbench/check/starts.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace pegvm::workbench {
namespace {

using ir::Expr;
using ir::Kind;
using Steps = std::vector<Expr>;

// These keep the work near linear in the size of the grammar.
constexpr std::size_t most_earlier_compared = 2000;
constexpr std::size_t most_unfoldings = 4;
constexpr int most_shared_runs = 3;

bool is_same(const Expr& left, const Expr& right) {
    return left->kind == right->kind && left->text == right->text && left->rule == right->rule &&
           left->min == right->min && left->max == right->max && left->code_points == right->code_points &&
           left->access == right->access && left->levels.empty() && right->levels.empty() &&
           (left->kind != Kind::node || left->type->terminal == right->type->terminal) &&
           std::ranges::equal(left->parts, right->parts, is_same);
}

void add_steps(const Expr& described, Steps& steps) {
    const Expr& expr = undescribed(described);
    if (expr->kind == Kind::sequence || expr->kind == Kind::absent ||
        (expr->kind == Kind::node && !expr->type->terminal))
        for (const Expr& part : expr->parts)
            add_steps(part, steps);
    else
        steps.push_back(expr);
}

// Whether the steps begin with a literal that ends in a letter.
bool is_word(const Steps& steps) {
    const std::string_view text = steps.empty() || ir::unwrapped(steps[0])->kind != Kind::literal
                                      ? ""
                                      : std::string_view(ir::unwrapped(steps[0])->text);
    return !text.empty() && (text.back() | 0x20) >= 'a' && (text.back() | 0x20) <= 'z';
}

class Checker {
public:
    Checker(const LoadedGrammar& loaded, compiler::Problems& problems)
        : loaded_(loaded), grammar_(compiler::with_longest_operators(loaded.grammar)), rules_(grammar_.rules),
          problems_(problems), starts_(grammar_), seen_(rules_.size()) {}

    void run() {
        for (const Expr& root : roots_of(grammar_))
            visit(root, false);
        visit_pending();
        for (ir::RuleId rule = 0; rule < rules_.size(); ++rule)
            if (!seen_[rule][0] && !seen_[rule][1])
                visit(ir::call(rule), false);
        visit_pending();
    }

private:
    struct Alternative {
        Starts starts;
        // The same steps, with the call at their head replaced by its rule more and more times.
        std::vector<Steps> forms;
    };

    void visit_pending() {
        while (!pending_.empty()) {
            const auto [rule, excluded] = pending_.back();
            pending_.pop_back();
            visit(rules_[rule].body, excluded);
        }
    }

    // An exclusion tries each of its alternatives, whatever their order.
    void visit(const Expr& expr, bool excluded) {
        if (expr->kind == Kind::call && !std::exchange(seen_[expr->rule][excluded ? 1 : 0], true))
            pending_.emplace_back(expr->rule, excluded);
        if (!excluded && is_written_choice(expr))
            check_choice(expr);
        const bool passes_on = expr->kind == Kind::choice || expr->kind == Kind::node ||
                               expr->kind == Kind::expect || expr->kind == Kind::describe;
        for (std::size_t index = 0; index < expr->parts.size(); ++index)
            visit(expr->parts[index], (excluded && passes_on) || (expr->kind == Kind::except && index == 1));
    }

    Alternative alternative_of(const Steps& steps) {
        std::vector<Steps> forms{steps};
        while (forms.size() <= most_unfoldings && !forms.back().empty() &&
               forms.back()[0]->kind == Kind::call) {
            // Of a left-recursive cycle, only rules that are written in place are sure to run their bodies
            // here.
            const ir::Rule& rule = rules_[forms.back()[0]->rule];
            if (starts_.is_left_recursive(forms.back()[0]->rule) &&
                rule.location.offset != forms.back()[0]->location.offset)
                break;
            Steps unfolded;
            add_steps(rule.body, unfolded);
            unfolded.insert(unfolded.end(), forms.back().begin() + 1, forms.back().end());
            forms.push_back(std::move(unfolded));
        }
        return {starts_.of_sequence(steps), std::move(forms)};
    }

    bool hides(const Alternative& earlier, const Alternative& later, int runs_left) {
        if (!later.starts.needed.empty() && std::ranges::all_of(later.starts.needed, [&](const Start& start) {
                return earlier.starts.covers(start);
            }))
            return true;
        for (const Steps& first : earlier.forms) {
            for (const Steps& second : later.forms) {
                const auto [own, other] =
                    std::mismatch(first.begin(), first.end(), second.begin(), second.end(), is_same);
                if (own != first.begin())
                    return runs_left > 0 && hides(alternative_of({own, first.end()}),
                                                  alternative_of({other, second.end()}), runs_left - 1);
            }
        }
        return false;
    }

    void check_choice(const Expr& choice) {
        std::vector<Alternative> alternatives;
        for (const Expr& part : choice->parts) {
            Steps steps;
            add_steps(part, steps);
            alternatives.push_back(alternative_of(steps));
            const std::size_t later = alternatives.size() - 1;
            if (is_built_in(loaded_, location_of(part)))
                continue;
            for (std::size_t earlier = later - std::min(later, most_earlier_compared); earlier < later;
                 ++earlier) {
                if (hides(alternatives[earlier], alternatives[later], most_shared_runs)) {
                    warn(choice->parts[earlier], part, remedy(alternatives[earlier], alternatives[later]));
                    break;
                }
            }
        }
    }

    std::string name_of(const Expr& described, std::string otherwise) const {
        const Expr& expr = undescribed(described);
        switch (expr->kind) {
        case Kind::node: return name_of(expr->parts[0], std::move(otherwise));
        case Kind::literal: return vm::quote(expr->text);
        case Kind::regex: return expr->text;
        case Kind::call: return rules_[expr->rule].name;
        default: return otherwise;
        }
    }

    std::string remedy(const Alternative& earlier, const Alternative& later) {
        // Swapping the two would only swap their fates.
        if (hides(later, earlier, most_shared_runs))
            return earlier.starts.never_fails()
                       ? "always matches; make that one consume something, or remove this one"
                       : "matches the same; remove one of them";
        if (earlier.starts.never_fails())
            return "always matches; put that one last";
        // A keyword that is merely moved would take the start of a name.
        if (!is_word(earlier.forms.back()) && is_word(later.forms.back()))
            return "matches first; move it before that one and let no letter or digit follow its word, or "
                   "remove it";
        return "matches first; move it before that one, or remove it";
    }

    void warn(const Expr& earlier, const Expr& later, const std::string& remedy) {
        problems_.warn(location_of(later), name_of(later, "this alternative") + " can never win, because " +
                                               name_of(earlier, "the alternative") + " at " +
                                               loaded_.sources.describe(location_of(earlier)) + " " + remedy);
    }

    const LoadedGrammar& loaded_;
    ir::Grammar grammar_;
    const std::vector<ir::Rule>& rules_;
    compiler::Problems& problems_;
    StartAnalysis starts_;
    // For each rule, whether it has been met outside an exclusion, and inside one.
    std::vector<std::array<bool, 2>> seen_;
    std::vector<std::pair<ir::RuleId, bool>> pending_;
};

} // namespace

void check_alternatives(const LoadedGrammar& loaded, compiler::Problems& problems) {
    Checker(loaded, problems).run();
}

} // namespace pegvm::workbench
