// Parts that never match, because a repetition before them has taken all that they could begin with. A
// repetition ends only where another round fails, so what that round hides fails there too.
#include "compiler/analysis/calls.hpp"
#include "compiler/regex/regex.hpp"
#include "tools/workbench/check/check.hpp"
#include "tools/workbench/check/hiding.hpp"

#include <algorithm>

namespace pegvm::workbench {
namespace {

using ir::Expr;
using ir::Kind;

constexpr std::size_t most_stops = 16, most_steps_compared = 8;

// Steps that are known to fail at the current position, since a repetition has ended for that reason.
struct Stop {
    enum class Taker : std::uint8_t { repetition, regex, spaces };

    Steps round;
    Location loop;
    Taker taker = Taker::repetition;
};
using Stops = std::vector<Stop>;

Stops common_to(Stops some, const Stops& others) {
    std::erase_if(some, [&](const Stop& stop) {
        return std::ranges::none_of(
            others, [&](const Stop& other) { return std::ranges::equal(stop.round, other.round, is_same); });
    });
    return some;
}

// A regex that ends by repeating a class stops only where the next character is not in that class.
Stops stops_of_regex(const Expr& expr) {
    using compiler::regex::TermKind;
    const compiler::regex::TermNode* last = expr->regex->root.get();
    while (last->kind == TermKind::sequence && !last->parts.empty())
        last = last->parts.back().get();
    if (last->kind != TermKind::repeat || last->lazy || last->max != compiler::unbounded ||
        last->body()->kind != TermKind::set)
        return {};
    return {{{ir::make({.kind = Kind::code_points, .code_points = last->body()->characters})},
             expr->location,
             Stop::Taker::regex}};
}

std::string ways_to_end_sooner(Syntax syntax) {
    const auto worded = [](const std::string& before, const std::string& but_last) {
        return "to stop before it write " + before + ", or to leave it the last item write " + but_last;
    };
    switch (syntax) {
    case Syntax::ohm: return worded("(~end item)*", "(item &item)*");
    case Syntax::pest: return worded("(!end ~ item)*", "(item ~ &item)*");
    case Syntax::peg: return worded("(!end item)*", "(item &item)*");
    default: return worded(R"({"l": [{"not": END}, ITEM]})", R"({"l": [ITEM, {"and": ITEM}]})");
    }
}

class RepetitionChecker {
public:
    RepetitionChecker(const LoadedGrammar& loaded, compiler::Problems& problems)
        : loaded_(loaded), grammar_(loaded.grammar), problems_(problems), hiding_(grammar_),
          nullable_(grammar_), reads_of_(grammar_), after_rule_(grammar_.rules.size()) {}

    // A written rule may have several variants, for other arguments or ways of skipping. A part of it is
    // reported only if it matches in none.
    void run() {
        std::map<Place, Dead> of_written_rules;
        for (const ir::RuleId id : compiler::traverse_all(compiler::call_graph(grammar_)).postorder) {
            const ir::Rule& rule = grammar_.rules[id];
            dead_.clear();
            after_rule_[id] = visit(rule.body, {});
            if (rule.hidden)
                report(dead_);
            else if (const auto [known, added] = of_written_rules.try_emplace(place_of(rule.location), dead_);
                     !added)
                std::erase_if(known->second, [&](const auto& entry) { return !dead_.contains(entry.first); });
        }
        for (const auto& entry : of_written_rules)
            report(entry.second);
    }

private:
    using Place = std::pair<std::uint32_t, std::uint32_t>;
    struct DeadPart {
        compiler::Problem warning;
        // The terminal that it begins with, which may have a warning of its own for the same cause.
        Location head;
    };
    using Dead = std::map<Place, DeadPart>;

    static Place place_of(Location location) { return {location.file, location.offset}; }

    void report(const Dead& dead) {
        for (const auto& [place, part] : dead)
            if (!has_warning_at(problems_, part.warning.location) && !has_warning_at(problems_, part.head))
                problems_.warnings.push_back(part.warning);
    }

    bool skips_spaces(const Expr& step) const {
        return step->kind == Kind::trivia || (step->kind == Kind::call && grammar_.rules[step->rule].hidden &&
                                              grammar_.rules[step->rule].name == "(skip)");
    }

    // Each of these takes what fails before the expression, and gives what fails after it has matched.
    Stops visit(const Expr& expr, Stops stops) {
        const Steps steps = steps_of(expr);
        for (auto step = steps.begin(); step != steps.end(); ++step) {
            if (!stops.empty() && !skips_spaces(*step) &&
                note_if_dead({step, step + std::min<std::ptrdiff_t>(steps.end() - step, most_steps_compared)},
                             stops))
                stops.clear();
            Stops after = visit_step(*step, stops);
            for (Stop& stop : after)
                stop.taker = skips_spaces(*step) ? Stop::Taker::spaces : stop.taker;
            for (const Stop& stop : stops)
                if (stop.round.size() > 1 && is_same(stop.round[0], *step))
                    after.insert(after.begin(),
                                 {{stop.round.begin() + 1, stop.round.end()}, stop.loop, stop.taker});
            after.resize(std::min(after.size(), most_stops));
            stops = std::move(after);
        }
        return stops;
    }

    Stops visit_step(const Expr& step, const Stops& stops) {
        switch (step->kind) {
        case Kind::call: return after_rule_[step->rule];
        case Kind::regex: return stops_of_regex(step);
        case Kind::choice: return visit_choice(step, stops);
        case Kind::repeat: return visit_repeat(step, stops);
        case Kind::ahead: visit(step->parts[0], stops); return stops;
        case Kind::not_ahead: visit(step->parts[0], {}); return stops;
        case Kind::node:
            // Trivia follows the token, and the rules inside it match otherwise than outside.
            if (grammar_.has_token_trivia())
                break;
            [[fallthrough]];
        case Kind::bind:
        case Kind::except:
        case Kind::trivia: return visit(step->parts[0], {});
        default: break;
        }
        for (const Expr& part : step->parts)
            visit(part, {});
        return {};
    }

    Stops visit_choice(const Expr& choice, const Stops& stops) {
        if (is_list_or_empty(choice))
            return only_those_of(visit(choice->parts[0], {}), choice);
        std::optional<Stops> after;
        for (const Expr& part : choice->parts) {
            // A needless option does no harm.
            Stops own = visit(part, is_written_choice(choice) ? stops : Stops());
            after = after ? common_to(std::move(*after), own) : std::move(own);
        }
        return after.value_or(Stops());
    }

    // Ohm's list that may be empty ends as it does with items, but nothing is known of its last item.
    static Stops only_those_of(Stops stops, const Expr& list) {
        std::erase_if(stops,
                      [&](const Stop& stop) { return place_of(stop.loop) != place_of(list->location); });
        return stops;
    }

    Stops visit_repeat(const Expr& loop, const Stops& before) {
        const bool is_separated = loop->parts.size() > 1;
        if (is_separated)
            visit(loop->parts[1], {});
        Stops after = visit(loop->parts[0], {});
        if (loop->min == 0 || loop->access || nullable_(loop->parts[0]))
            after = common_to(std::move(after), before);
        // With no item, it is the item that failed and not a separator and an item. In Ohm those are the
        // same, since spaces have been skipped before a list.
        const bool ends_alike = !is_separated || loop->min > 0 || loaded_.options.syntax == Syntax::ohm;
        if (loop->max != compiler::unbounded || loop->access || !ends_alike || nullable_(loop->parts[0]) ||
            reads_of_(loop).any())
            return after;
        Stops own;
        const auto add = [&](const Expr& item) {
            own.push_back({steps_of(is_separated ? ir::make(Kind::sequence, {loop->parts[1], item}) : item),
                           location_of(loop)});
        };
        add(loop->parts[0]);
        if (const Expr& item = inside_nodes(loop->parts[0]);
            item->kind == Kind::choice && item->parts.size() < most_stops)
            for (const Expr& alternative : item->parts)
                add(inside_nodes(alternative));
        own.insert(own.end(), after.begin(), after.end());
        return own;
    }

    const Expr& inside_nodes(const Expr& expr) const {
        return grammar_.has_token_trivia() ? expr : ir::unwrapped(expr);
    }

    bool note_if_dead(const Steps& steps, const Stops& stops) {
        const Hiding::Alternative rest = hiding_.alternative_of(steps);
        const auto cause = std::ranges::find_if(
            stops, [&](const Stop& stop) { return hiding_.hides(hiding_.alternative_of(stop.round), rest); });
        const auto part = std::ranges::find_if_not(steps, std::cref(nullable_));
        if (cause == stops.end() || part == steps.end())
            return false;
        const Location location = location_of(*part);
        if (!location.is_placed() || is_built_in(loaded_, location))
            return true;
        const Steps& opened = rest.forms.back();
        dead_[place_of(location)] = {
            {location, name_of(grammar_, *part, "this") + " can never match, because " + reason(*cause)},
            opened.empty() ? location : location_of(ir::unwrapped(opened[0]))};
        return true;
    }

    std::string reason(const Stop& cause) const {
        if (cause.taker == Stop::Taker::spaces)
            return "spaces are skipped first, and take its start; " + way_to_keep_spaces(loaded_);
        const std::string place =
            is_built_in(loaded_, cause.loop) ? "before it" : "at " + loaded_.sources.describe(cause.loop);
        if (cause.taker == Stop::Taker::regex)
            return "the regex " + place +
                   " takes its start and gives nothing back; join the two in one regex, or make that regex "
                   "stop sooner";
        return "the repetition " + place + " takes its start and gives nothing back; " +
               ways_to_end_sooner(loaded_.options.syntax.value_or(Syntax::json));
    }

    const LoadedGrammar& loaded_;
    const ir::Grammar& grammar_;
    compiler::Problems& problems_;
    Hiding hiding_;
    compiler::Nullability nullable_;
    compiler::VariablesRead reads_of_;
    // Nothing is known of a rule while it is being visited.
    std::vector<Stops> after_rule_;
    // Those of the current rule.
    Dead dead_;
};

} // namespace

void check_repetitions(const LoadedGrammar& loaded, compiler::Problems& problems) {
    RepetitionChecker(loaded, problems).run();
}

} // namespace pegvm::workbench
