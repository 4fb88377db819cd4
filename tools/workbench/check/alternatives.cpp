// An alternative never wins if an earlier one matches wherever it does.
#include "compiler/normalize/normalize.hpp"
#include "tools/workbench/check/check.hpp"
#include "tools/workbench/check/hiding.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace pegvm::workbench {
namespace {

using ir::Expr;
using ir::Kind;
using Alternative = Hiding::Alternative;

// This keeps the work near linear in the size of the grammar.
constexpr std::size_t most_earlier_compared = 2000;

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
          problems_(problems), hiding_(grammar_), seen_(rules_.size()) {}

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

    void check_choice(const Expr& choice) {
        std::vector<Alternative> alternatives;
        for (const Expr& part : choice->parts) {
            alternatives.push_back(hiding_.alternative_of(steps_of(part)));
            const std::size_t later = alternatives.size() - 1;
            if (is_built_in(loaded_, location_of(part)))
                continue;
            for (std::size_t earlier = later - std::min(later, most_earlier_compared); earlier < later;
                 ++earlier) {
                if (hiding_.hides(alternatives[earlier], alternatives[later])) {
                    warn(choice->parts[earlier], part, remedy(alternatives[earlier], alternatives[later]));
                    break;
                }
            }
        }
    }

    std::string remedy(const Alternative& earlier, const Alternative& later) {
        // Swapping the two would only swap their fates.
        if (hiding_.hides(later, earlier))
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
        problems_.warn(location_of(later), name_of(grammar_, later, "this alternative") +
                                               " can never win, because " +
                                               name_of(grammar_, earlier, "the alternative") + " at " +
                                               loaded_.sources.describe(location_of(earlier)) + " " + remedy);
    }

    const LoadedGrammar& loaded_;
    ir::Grammar grammar_;
    const std::vector<ir::Rule>& rules_;
    compiler::Problems& problems_;
    Hiding hiding_;
    // For each rule, whether it has been met outside an exclusion, and inside one.
    std::vector<std::array<bool, 2>> seen_;
    std::vector<std::pair<ir::RuleId, bool>> pending_;
};

} // namespace

void check_alternatives(const LoadedGrammar& loaded, compiler::Problems& problems) {
    Checker(loaded, problems).run();
}

} // namespace pegvm::workbench
