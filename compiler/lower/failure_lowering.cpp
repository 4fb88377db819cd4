// The code that explains a mismatch.
//
// Diagnosing code tries every alternative, and logs each failure. Locating code is a recogniser that notes
// the position at each *waypoint*: before any part that may begin at a new position, and after a loop.
// Running the diagnosing code of the waypoints at the farthest position then gives all the failures there.
//
// A waypoint claims that something will fail at or after it, unless the whole match ends there or later. That
// is not so where text is given back with no failure, as by a lookahead that matches, or before a part that
// fails silently. There the locating code has no waypoints, and logs each failure itself.
#include "compiler/analysis/silent_failures.hpp"
#include "compiler/lower/lowering.hpp"
#include "compiler/lower/units.hpp"
#include "compiler/lower/whitespace.hpp"
#include "compiler/regex/prefixes.hpp"
#include "compiler/regex/regex.hpp"

#include <algorithm>
#include <utility>

namespace pegvm::compiler {
namespace {

using ir::Expr;
using ir::Kind;
using Weight = vm::Expectation::Weight;

// Whether the expression passes no waypoint and consumes nothing.
bool stays_in_place(const Expr& expr) {
    const bool is_wrapper = expr->kind == Kind::sequence || expr->kind == Kind::expect;
    return expr->kind == Kind::previous || expr->kind == Kind::absent || expr->kind == Kind::not_ahead ||
           (is_wrapper && std::ranges::all_of(expr->parts, stays_in_place));
}

// Whether the expression always matches, as trivia does, or a token that may be empty, such as a run of
// spaces.
bool never_fails(const ir::Grammar& grammar, const Expr& expr, bool follows_call = true) {
    switch (expr->kind) {
    case Kind::trivia:
    case Kind::absent:
    case Kind::previous: return true;
    case Kind::call: return follows_call && never_fails(grammar, grammar.rules[expr->rule].body, false);
    case Kind::node: return never_fails(grammar, expr->parts[0], follows_call);
    case Kind::expect:
        return expr->parts[0]->kind == Kind::repeat && expr->parts[0]->min == 0 && !expr->parts[0]->access;
    default: return false;
    }
}

// Whether the expression is sure to have no waypoint inside.
bool is_one_step(const ir::Grammar& grammar, const Expr& expr, bool follows_call = true) {
    if (expr->kind == Kind::call)
        return follows_call && is_one_step(grammar, grammar.rules[expr->rule].body, false);
    const auto is_one = [&](const Expr& part) { return is_one_step(grammar, part, follows_call); };
    return expr->kind == Kind::expect || (expr->kind != Kind::sequence && expr->kind != Kind::repeat &&
                                          std::ranges::all_of(expr->parts, is_one));
}

Context logging(Context context) {
    context.failures = Failures::expected;
    return context;
}

// Whether the expression only tests a variable, for example whether a name is bound.
bool only_tests_state(const Expr& expr) {
    if (expr->kind == Kind::state)
        return expr->access && !expr->access->may_consume() &&
               expr->access->action != vm::Access::Action::count;
    const bool is_wrapper =
        expr->kind == Kind::expect || expr->kind == Kind::not_ahead || expr->kind == Kind::sequence;
    const auto is_inert = [](const Expr& part) { return part->kind == Kind::absent; };
    return is_wrapper && !expr->parts.empty() && only_tests_state(expr->parts[0]) &&
           std::all_of(expr->parts.begin() + 1, expr->parts.end(), is_inert);
}

Pattern quiet(const Pattern& body) {
    return pattern::make({.kind = PatternKind::quiet, .parts = {body}});
}

Pattern wholly_owned(const Pattern& pattern, const std::string& rule) {
    if (pattern->parts.empty())
        return pattern;
    PatternNode copy = *pattern;
    copy.owner = &rule;
    for (Pattern& part : copy.parts)
        part = wholly_owned(part, rule);
    return pattern::make(std::move(copy));
}

// Waypoints and selected matches are later run again in isolation, so the values of the variables must be
// saved with them.
void note_state_too(vm::Instruction& instruction) {
    if (instruction.op == vm::Op::reach)
        instruction.op = vm::Op::reach_in_state;
    else if (instruction.op == vm::Op::mark && instruction.target == vm::selection_state_tag)
        instruction = {vm::Op::mark_state};
}

template <class T>
std::uint32_t intern(std::map<T, std::uint32_t>& ids, std::vector<T>& pool, const T& item) {
    const auto [entry, added] = ids.try_emplace(item, pool.size());
    if (added)
        pool.push_back(item);
    return entry->second;
}

class FailureLowering final : public Lowering {
public:
    explicit FailureLowering(const ir::Grammar& grammar) : Lowering(grammar), fails_silently_(grammar) {}

private:
    struct Waypoint {
        Expr expr;
        Context context;
    };

    void complete_reader(vm::Image& image) override {
        vm::MatchCode& code = image.match;
        code.expectations = std::move(expectations_);
        code.enclosures = std::move(enclosures_);
        code.waypoint_count = static_cast<std::uint32_t>(waypoints_.size());
        code.units = std::move(units_);
        code.sites.resize(std::max(code.sites.size(), entry_count_));
        code.is_locating = is_locating_;
        if (is_locating_ && !grammar_.variables.empty())
            std::ranges::for_each(code.instructions, note_state_too);
    }

    Pattern lower_entry(const Context& context) override {
        is_locating_ = context.failures == Failures::waypoints;
        if (is_locating_ && grammar_.leading_trivia && fails_silently_(grammar_.entry))
            return Lowering::lower_entry(logging(context));
        if (is_locating_)
            return pattern::sequence({lower_trivia(grammar_.leading_trivia, context),
                                      waypoint_for(grammar_.entry, context), lower(grammar_.entry, context)});
        if (context.repairs)
            return Lowering::lower_entry(context);
        std::vector<Pattern> entries;
        const auto add_entry = [&](const Pattern& body) {
            const auto site = static_cast<std::uint32_t>(entries.size());
            entries.push_back(pattern::sequence(
                {pattern::make({.kind = PatternKind::hook, .id = site, .nullable = true}), body}));
        };
        add_entry(Lowering::lower_entry(context));
        FailureLowering locating(grammar_);
        locating.run(locating_context(grammar_));
        waypoints_ = std::move(locating.waypoints_);
        for (Waypoint& waypoint : waypoints_) {
            waypoint.context.record = Record::nothing;
            waypoint.context.failures = Failures::expected;
            // The entry always fails in the end, so that the next waypoint's entry is tried too.
            add_entry(pattern::sequence(
                {pattern::ahead(lower(waypoint.expr, waypoint.context)), pattern::never()}));
        }
        for (FoundUnit& found : find_units(grammar_)) {
            const Context within{.failures = Failures::inside_units};
            const Pattern body = lower(found.body, found.lexical ? lexical(within) : within);
            // A message is logged as a report, since it lies before the place where the unit breaks off.
            add_entry(found.message.empty()
                          ? body
                          : pattern::choice({body, failure_for({{found.message}, Weight::report})}));
            units_.push_back(std::move(found.unit));
        }
        entry_count_ = entries.size();
        return pattern::choice(entries);
    }

    // A waypoint inside a left-recursive rule would be run again without the rule's seed. The waypoint before
    // the call serves instead.
    Pattern lower_rule(const ir::Rule& rule, const Context& context) override {
        Pattern body = lower(rule.body, context);
        if (context.failures == Failures::waypoints && rule.left_recursive_group)
            body = quiet(body);
        return is_locating_ ? wholly_owned(body, rule.name) : body;
    }

    // Whether a waypoint inside the expression could lie past the farthest failure. `lower_sequence` handles
    // that case for the parts of a sequence.
    bool gives_back_silently(const Expr& expr) const {
        if (expr->kind == Kind::ahead || expr->kind == Kind::except)
            return !is_one_step(grammar_, expr->parts[0]);
        return expr->kind == Kind::repeat && (expr->parts.size() > 1 || expr->min > 1 || expr->access) &&
               std::ranges::any_of(expr->parts, std::cref(fails_silently_));
    }

    Failures trivia_failures(const Context& context) const override {
        return context.failures != Failures::none && grammar_.has_reports && !is_locating_ ? Failures::reports
                                                                                           : Failures::none;
    }

    // The context of the body of an `expect`.
    Context inside(const Expr& unit, const Context& context) const {
        Context inner = context.as_unit();
        inner.failures = unit->weight == Weight::message && context.failures != Failures::reports
                             ? Failures::messages
                             : trivia_failures(context);
        return inner;
    }

    // For the contexts that log only what the author has worded.
    Pattern lower_muted(const Expr& expr, const Context& context) {
        if (expr->kind != Kind::expect)
            return lower_kind(expr, context);
        Pattern body = lower(expr->parts[0], inside(expr, context));
        const bool is_logged = expr->weight == Weight::report ||
                               (expr->weight == Weight::message && context.failures == Failures::messages);
        return is_logged ? pattern::choice({body, failure_for({expr->expected, expr->weight})}) : body;
    }

    Pattern lower_noting(const Expr& expr, const Context& context) override {
        if (context.failures == Failures::reports || context.failures == Failures::messages)
            return lower_muted(expr, context);
        if (context.failures == Failures::waypoints && gives_back_silently(expr))
            return lower_noting(expr, logging(context));
        switch (expr->kind) {
        case Kind::sequence: return lower_sequence(expr, context);
        case Kind::repeat:
            if (const std::optional<vm::Access>& count = expr->access)
                return pattern::sequence(
                    {lower(ir::expect_state(*count, grammar_.variables[count->variable], expr->location),
                           context),
                     context.failures == Failures::waypoints ? lower_counted(expr, *count, context)
                                                             : lower_kind(expr, context)});
            return context.failures == Failures::waypoints && expr->max > 1 ? lower_loop(expr, context)
                                                                            : lower_kind(expr, context);
        case Kind::expect:
        case Kind::describe: return lower_expectation(expr, context);
        case Kind::regex:
        case Kind::token:
            return context.failures == Failures::inside_units
                       ? pattern::choice({for_input(expr->pattern), breaking_off(*expr->regex)})
                       : for_input(expr->pattern);
        default: return lower_kind(expr, context);
        }
    }

    Pattern waypoint_for(const Expr& expr, const Context& context) {
        waypoints_.push_back({expr, context});
        return pattern::make(
            {.kind = PatternKind::reach, .id = static_cast<std::uint32_t>(waypoints_.size() - 1)});
    }

    Pattern lower_sequence(const Expr& sequence, const Context& context) {
        std::vector<Pattern> waypoints, parts;
        // The parts up to the last that may fail silently log their own failures.
        auto first_plain = sequence->parts.end();
        while (context.failures == Failures::waypoints && first_plain != sequence->parts.begin() &&
               !fails_silently_(first_plain[-1]))
            --first_plain;
        bool may_have_moved = false;
        for (const Expr& part : sequence->parts) {
            const bool is_plain = std::ssize(parts) >= first_plain - sequence->parts.begin();
            const bool needs_waypoint = is_plain && may_have_moved && !never_fails(grammar_, part);
            waypoints.push_back(needs_waypoint ? waypoint_for(part, context) : pattern::empty());
            parts.push_back(lower(
                part, is_plain || context.failures != Failures::waypoints ? context : logging(context)));
            may_have_moved = may_have_moved || !stays_in_place(part);
        }
        const auto take = [&](std::size_t first, std::size_t after) {
            std::vector<Pattern> taken;
            for (std::size_t index = first; index < after; ++index)
                taken.insert(taken.end(), {std::exchange(waypoints[index], pattern::empty()),
                                           std::exchange(parts[index], pattern::empty())});
            return pattern::sequence(taken);
        };
        for (const ir::EnclosedParts& enclosed : sequence->enclosed) {
            const Pattern body =
                pattern::sequence({parts[enclosed.first], take(enclosed.first + 1, enclosed.last + 1)});
            parts[enclosed.first] =
                pattern::make({.kind = PatternKind::enclosure,
                               .parts = {body},
                               .id = intern(enclosure_ids_, enclosures_, enclosed.enclosure)});
        }
        return take(0, parts.size());
    }

    // Only the round that fails needs a waypoint. Putting the waypoint after the loop still allows the loop
    // to become a span. A waypoint after each round as well lets a stream let go of the earlier rounds.
    Pattern lower_loop(const Expr& loop, const Context& context) {
        const bool is_separated = loop->parts.size() > 1;
        const Expr round =
            is_separated ? ir::make(Kind::sequence, {loop->parts[1], loop->parts[0]}) : loop->parts[0];
        const Pattern item = shared(lower(loop->parts[0], context));
        const Pattern later = !is_separated
                                  ? item
                                  : pattern::sequence({lower(loop->parts[1], context),
                                                       waypoint_for(loop->parts[0], context), item});
        const std::uint32_t done = is_separated ? 1 : 0, min = std::max(loop->min, done) - done;
        const Pattern waypoint = waypoint_for(round, context);
        const Pattern rounds =
            loop->max == unbounded && loop->min <= 1
                ? pattern::sequence(
                      {pattern::repeat(pattern::sequence({later, waypoint}), min, unbounded), waypoint})
                : pattern::repeat(pattern::sequence({waypoint, later}), min,
                                  loop->max == unbounded ? unbounded : loop->max - done);
        return is_separated ? pattern::repeat(pattern::sequence({item, rounds}), std::min(loop->min, 1U), 1)
                            : rounds;
    }

    Pattern lower_counted(const Expr& loop, const vm::Access& count, const Context& context) {
        std::vector<Pattern> parts;
        for (const Expr& part : loop->parts)
            parts.push_back(pattern::sequence({waypoint_for(part, context), lower(part, context)}));
        return pattern::make({.kind = PatternKind::counted, .parts = std::move(parts), .access = count});
    }

    Pattern failure_for(const vm::Expectation& expectation) {
        return pattern::fail_expecting(intern(expectation_ids_, expectations_, expectation));
    }

    Pattern lower_expectation(const Expr& expr, const Context& context) {
        const bool is_unit = expr->kind == Kind::expect && context.failures != Failures::inside_units;
        const Pattern body = lower(expr->parts[0], is_unit ? inside(expr, context) : context);
        Pattern quiet_body = is_unit ? body : quiet(body);
        if (context.failures == Failures::waypoints)
            return quiet_body;
        vm::Expectation wanted{expr->expected,
                               context.in_filler ? Weight::filler : weigh(body, grammar_.alphabet)};
        if (const std::optional<vm::Access>& access = expr->parts[0]->access;
            access && expr->kind == Kind::expect && expr->parts[0]->kind == Kind::state) {
            using enum vm::Access::Action;
            if (access->action == same || access->action == take || access->action == count)
                wanted.access = access;
        }
        if (expr->kind == Kind::expect && only_tests_state(expr))
            wanted.weight = Weight::condition;
        if (expr->weight != Weight::normal)
            wanted.weight = expr->weight;
        return pattern::choice({quiet_body, failure_for(wanted)});
    }

    // For a regex that has failed: consumes the longest text that a match could begin with, logs what was
    // expected there, and fails.
    Pattern breaking_off(const Regex& regex) {
        const auto [known, added] = breaks_.try_emplace(&regex, pattern::never());
        if (!added)
            return known->second;
        const auto calls = std::make_shared<std::vector<Pattern>>();
        for (const regex::PrefixState& state : regex::prefix_automaton(regex.root))
            calls->push_back(
                add_routine("(prefix)", [this, state, calls] { return lower_state(state, *calls); }));
        if (!calls->empty())
            known->second = pattern::sequence({calls->front(), pattern::never()});
        return known->second;
    }

    Pattern lower_state(const regex::PrefixState& state, const std::vector<Pattern>& calls) {
        std::vector<Pattern> ways;
        CodePointSet all;
        vm::Expectation wanted;
        for (const auto& [characters, target] : state.ways) {
            ways.push_back(pattern::sequence({for_input(pattern::code_point(characters)), calls[target]}));
            all = all | characters;
            for (std::string& name : names_of(characters))
                wanted.texts.push_back(std::move(name));
        }
        // The lookahead tells the code generator that no other alternative is tried afterwards, so the stacks
        // do not grow.
        const Pattern stuck = pattern::not_ahead(for_input(pattern::code_point(all)));
        ways.push_back(
            state.accepts
                ? stuck
                : pattern::sequence({stuck, pattern::choice({failure_for(wanted), pattern::empty()})}));
        return pattern::choice(ways);
    }

    SilentFailures fails_silently_;
    bool is_locating_ = false;
    std::vector<Waypoint> waypoints_;
    std::vector<vm::Unit> units_;
    std::size_t entry_count_ = 0;
    std::vector<vm::Expectation> expectations_;
    std::map<vm::Expectation, std::uint32_t> expectation_ids_;
    std::vector<vm::Enclosure> enclosures_;
    std::map<vm::Enclosure, std::uint32_t> enclosure_ids_;
    std::map<const Regex*, Pattern> breaks_;
};

} // namespace

Context locating_context(const ir::Grammar& grammar) {
    return {grammar.selected_rules.empty() ? Record::nothing : Record::selection, Failures::waypoints};
}

std::unique_ptr<Lowering> make_failure_lowering(const ir::Grammar& grammar) {
    return std::make_unique<FailureLowering>(grammar);
}

} // namespace pegvm::compiler
