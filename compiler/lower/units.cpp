#include "compiler/lower/units.hpp"

#include "compiler/analysis/calls.hpp"
#include "compiler/regex/regex.hpp"
#include "compiler/regex/words.hpp"
#include "vm/text/utf8.hpp"

#include <algorithm>
#include <set>

namespace pegvm::compiler {
namespace {

// Whether a part of a sequence has terminals of its own, unlike a lookahead or a letter of a keyword.
bool is_step(const ir::Expr& part) {
    using ir::Kind;
    return part->kind == Kind::node || part->kind == Kind::repeat ||
           (part->kind == Kind::expect && part->parts[0]->kind != Kind::not_ahead && !part->parts[0]->access);
}

// Whether an error could usefully point inside the expression. A misspelt keyword needs no such note, and a
// single character cannot fail partway.
bool may_break_off(const ir::Expr& expr) {
    using ir::Kind;
    switch (expr->kind) {
    case Kind::regex: return regex::words_of(expr->text).empty() && expr->regex->root->max_length > 1;
    case Kind::token: return expr->text.empty();
    case Kind::call: return true;
    case Kind::not_ahead: return false;
    case Kind::sequence:
        if (std::ranges::count_if(expr->parts, is_step) > 1)
            return true;
        [[fallthrough]];
    default: return std::ranges::any_of(expr->parts, may_break_off);
    }
}

class UnitFinder {
public:
    explicit UnitFinder(const ir::Grammar& grammar) : grammar_(grammar), reads_of_(grammar) {}

    std::vector<FoundUnit> run() {
        visit(grammar_.entry, {});
        for (const ir::Expr& trivia : {grammar_.leading_trivia, grammar_.trailing_trivia})
            if (trivia)
                visit(trivia, {"trivia", true, true});
        while (!pending_.empty()) {
            const auto [rule, setting] = pending_.back();
            pending_.pop_back();
            visit(grammar_.rules[rule].body, setting);
        }
        return std::move(units_);
    }

private:
    struct Setting {
        // The description that directly encloses the expression, or in trivia the name of its rule.
        std::string name;
        bool lexical = false;
        bool in_trivia = false;
    };

    void add(const ir::Expr& body, vm::Unit unit, bool lexical, std::string message = "") {
        // A unit is diagnosed without the values of the variables, so one that reads a variable is left out.
        if (may_break_off(body) && reads_of_(body).none())
            units_.push_back({std::move(unit), body, lexical, std::move(message)});
    }

    void visit(const ir::Expr& expr, Setting setting) {
        using ir::Kind;
        switch (expr->kind) {
        case Kind::call:
            setting.name = setting.in_trivia ? vm::printable(grammar_.rules[expr->rule].name) : "";
            if (seen_.emplace(expr->rule, setting.lexical, setting.in_trivia).second)
                pending_.emplace_back(expr->rule, setting);
            return;
        case Kind::not_ahead: return;
        case Kind::trivia: return visit(expr->parts[0], {"trivia", true, true});
        case Kind::describe: setting.name = expr->expected[0]; break;
        case Kind::node: setting.lexical = setting.lexical || expr->type->terminal; break;
        case Kind::expect:
            if (setting.in_trivia && expr->weight == vm::Expectation::Weight::message) {
                add(expr->parts[0], {setting.name}, true, expr->expected[0]);
                break;
            }
            if (expr->weight != vm::Expectation::Weight::normal)
                setting.name = "the text";
            // A description that covers all kinds of spaces would be a poor name for a comment, so each
            // alternative is visited.
            if (setting.in_trivia && has_alternatives(expr->parts[0]))
                break;
            add(expr->parts[0],
                {setting.name.empty() ? vm::either_of(expr->expected) : setting.name,
                 setting.in_trivia ? std::vector<std::string>() : expr->expected},
                setting.lexical);
            // The messages and the trivia inside a message may lie at the farthest position too.
            if (expr->weight == vm::Expectation::Weight::message)
                break;
            return;
        case Kind::sequence:
            if (setting.in_trivia && expr->parts.size() > 1)
                return add(expr, {setting.name}, true);
            [[fallthrough]];
        default: setting.name = setting.in_trivia ? setting.name : "";
        }
        for (const ir::Expr& part : expr->parts)
            visit(part, setting);
    }

    static bool has_alternatives(const ir::Expr& expr) {
        return expr->kind == ir::Kind::node ? has_alternatives(expr->parts[0])
                                            : expr->kind == ir::Kind::choice || expr->kind == ir::Kind::call;
    }

    const ir::Grammar& grammar_;
    VariablesRead reads_of_;
    std::set<std::tuple<ir::RuleId, bool, bool>> seen_;
    std::vector<std::pair<ir::RuleId, Setting>> pending_;
    std::vector<FoundUnit> units_;
};

} // namespace

std::vector<FoundUnit> find_units(const ir::Grammar& grammar) {
    return UnitFinder(grammar).run();
}

std::vector<std::string> names_of(const CodePointSet& characters) {
    constexpr std::size_t most_spelt_out = 9, most_ranges_shown = 8;
    for (const auto& [spelling, name] :
         {std::pair{"[0-9]", "a digit"}, {"[0-9A-Fa-f]", "a hexadecimal digit"}})
        if (characters.ranges().size() <= most_ranges_shown && class_of(characters) == spelling)
            return {name};
    std::vector<std::string> names;
    for (const CodePointSet::Range& range : characters.ranges()) {
        for (char32_t character = range.first; character <= range.last; ++character) {
            if (names.size() == most_spelt_out) {
                const bool is_short =
                    characters.ranges().size() <= most_ranges_shown && !characters.has(vm::max_code_point);
                return {is_short ? vm::printable(class_of(characters)) : "more text"};
            }
            std::string text;
            vm::append_utf8(text, character);
            names.push_back(quote(text));
        }
    }
    return names;
}

} // namespace pegvm::compiler
