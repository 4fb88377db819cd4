#include "compiler/lower/lowering.hpp"

#include "compiler/normalize/bytes.hpp"
#include "compiler/normalize/normalize.hpp"
#include "compiler/normalize/selection.hpp"
#include "vm/text/alphabet.hpp"

namespace pegvm::compiler {
namespace {

using ir::Expr;
using ir::Kind;

// The most rules that are opened to find the alternatives of an exclusion. Any further rule counts as one
// alternative.
constexpr int most_exclusion_rules = 16;

bool is_list(const Expr& expr) {
    return expr->kind == Kind::repeat && expr->max == unbounded;
}

Pattern then_same_end(const Pattern& alternative) {
    return pattern::sequence({alternative, pattern::make({.kind = PatternKind::same_end})});
}

} // namespace

Routines Lowering::run(const Context& context) {
    notes_failures_ = context.failures != Failures::none;
    if (context.record == Record::selection)
        has_selection_ = find_rules_with_selections(grammar_);
    current_ = {"(start)"};
    routines_.push_back(current_);
    Pattern entry = lower_entry(context);
    routines_[0].body = std::move(entry);
    while (!pending_.empty()) {
        const auto [index, make] = std::move(pending_.back());
        pending_.pop_back();
        make();
        current_.often_repeated = routines_[index].often_repeated;
        routines_[index] = current_;
    }
    return std::move(routines_);
}

Pattern Lowering::lower_entry(const Context& context) {
    if (grammar_.entry_place != ir::EntryPlace::start_of_input)
        return lower(grammar_.entry,
                     grammar_.entry_place == ir::EntryPlace::inside_token ? lexical(context) : context);
    return pattern::sequence(
        {lower_trivia(grammar_.leading_trivia, context), lower(grammar_.entry, context)});
}

Pattern Lowering::add_routine(std::string name, std::function<Pattern()> make) {
    const auto index = static_cast<std::uint32_t>(routines_.size());
    routines_.emplace_back();
    pending_.emplace_back(index, [this, name = std::move(name), make = std::move(make)] {
        current_ = {name};
        current_.body = make();
    });
    return pattern::call(index);
}

void Lowering::complete(vm::Image& image) {
    image.match.variables = grammar_.variables;
    if (grammar_.variables.empty())
        image.match.memo_uses.clear();
    image.match.has_reports = grammar_.has_reports;
    image.match.resynchronises = grammar_.resynchronises;
    image.match.sites = grammar_.sites;
    image.match.delimiters = grammar_.delimiters;
    if (grammar_.alphabet.is_bytes)
        spell_landmarks_in_bytes(image.match);
    image.match.waypoint_count = image.match.has_reports ? vm::report_waypoint + 1 : 0;
    complete_reader(image);
}

Pattern Lowering::for_input(const Pattern& terminal) const {
    return grammar_.alphabet.is_bytes ? over_bytes(terminal, !grammar_.sites.empty()) : terminal;
}

void Lowering::lower_routine(ir::RuleId id, const Context& context) {
    if (id == between_tokens) {
        current_ = {"(trivia)"};
        current_.body = pattern::sequence({lower_trivia(grammar_.trailing_trivia, context),
                                           lower_trivia(grammar_.leading_trivia, context)});
        return;
    }
    const ir::Rule& rule = grammar_.rules[id];
    current_ = {.name = rule.name, .group = rule.left_recursive_group.value_or(vm::no_group)};
    // Trivia changes what a rule matches, so its variants with and without trivia cannot share a seed.
    if (rule.left_recursive_group)
        current_.growth = {id * 2 + (context.lexical ? 1 : 0), current_.group,
                           context.record != Record::nothing};
    current_.body = in_scope_of(rule, lower_rule(rule, context));
}

// Without variables a scope has nothing to restore, and the verifier refuses its instructions.
Pattern Lowering::in_scope_of(const ir::Rule& rule, const Pattern& body) const {
    return rule.is_scope && !grammar_.variables.empty() ? pattern::scope(body) : body;
}

Pattern Lowering::call(ir::RuleId rule, const Context& context) {
    const auto [entry, added] = routine_ids_.try_emplace({rule, context}, routines_.size());
    if (added) {
        routines_.emplace_back();
        pending_.emplace_back(entry->second, [=, this] { lower_routine(rule, context); });
    }
    return pattern::call(entry->second);
}

Context Lowering::lexical(Context context) const {
    context.lexical = grammar_.has_token_trivia();
    context.repairs = false;
    return context;
}

std::vector<Pattern> Lowering::lower_parts(const Expr& expr, const Context& context) {
    std::vector<Pattern> parts;
    parts.reserve(expr->parts.size());
    for (const Expr& part : expr->parts)
        parts.push_back(lower(part, context));
    return parts;
}

Pattern Lowering::lower(const Expr& expr, const Context& context) {
    return observed(expr, context.failures == Failures::none ? lower_kind(expr, context)
                                                             : lower_noting(expr, context));
}

Pattern Lowering::lower_kind(const Expr& expr, const Context& context) {
    const Context unrecorded = context.recording(Record::nothing);
    switch (expr->kind) {
    case Kind::literal: return for_input(pattern::literal(expr->text));
    case Kind::code_points: return for_input(pattern::code_point(expr->code_points));
    case Kind::token:
    case Kind::regex: return for_input(expr->pattern);
    case Kind::sequence:
        return expr->label.empty() || context.record == Record::nothing
                   ? pattern::sequence(lower_parts(expr, context))
                   : lower_recorded(expr, context);
    case Kind::choice: return pattern::choice(lower_parts(expr, context));
    case Kind::repeat: return lower_repeat(expr, context);
    case Kind::ahead: return pattern::ahead(lower(expr->parts[0], unrecorded));
    case Kind::not_ahead: return pattern::not_ahead(lower(expr->parts[0], unrecorded.as_unit()));
    case Kind::except: {
        Pattern match = lower(expr->parts[0], context);
        // An `except` inside a rule that an outer `except` has opened counts against the outer one's limit.
        if (opened_rules_.empty())
            rules_to_open_ = most_exclusion_rules;
        Pattern exclusion = lower_exclusion(expr->parts[1], unrecorded.as_unit(), then_same_end);
        return pattern::make(
            {.kind = PatternKind::except, .parts = {std::move(match), std::move(exclusion)}});
    }
    case Kind::call:
        return context.record == Record::selection ? lower_selecting(expr, context)
                                                   : lower_call(expr->rule, context);
    case Kind::bind:
        return pattern::make({.kind = PatternKind::bind,
                              .parts = lower_parts(expr, context),
                              .access = expr->access.value_or(vm::Access())});
    case Kind::state: {
        vm::Access access = expr->access.value_or(vm::Access());
        const std::optional<std::string> text = grammar_.alphabet.as_input(access.text);
        if (!text)
            return pattern::never();
        access.text = *text;
        return pattern::make(
            {.kind = access.action == vm::Access::Action::count ? PatternKind::counted : PatternKind::state,
             .access = access});
    }
    case Kind::trivia: {
        if (context.lexical && grammar_.has_token_trivia())
            return pattern::empty();
        Pattern skip = lower(expr->parts[0], lexical({trivia_record(context), trivia_failures(context)}));
        // Every alternative and every loop that is tried at a position skips the same trivia first.
        if (skip->kind == PatternKind::call)
            routines_[skip->id].often_repeated = true;
        return skip;
    }
    case Kind::expect: return lower_unit(expr, context);
    case Kind::describe: return lower(expr->parts[0], context);
    case Kind::previous: return pattern::empty();
    case Kind::repair_site:
        return pattern::make({.kind = PatternKind::hook, .id = expr->site, .nullable = expr->min == 0});
    case Kind::node:
        if (expr->parts[0]->kind == Kind::repair_site && !context.repairs)
            return pattern::never();
        [[fallthrough]];
    default:
        return context.record == Record::nothing ? lower_unrecorded(expr, context)
                                                 : lower_recorded(expr, context);
    }
}

Pattern Lowering::lower_selecting(const Expr& call, const Context& context) {
    const Context unrecorded = context.recording(Record::nothing);
    if (!call->is_selected)
        return lower_call(call->rule, has_selection_[call->rule] ? context : unrecorded);
    return pattern::sequence(
        {grammar_.variables.empty() ? pattern::empty() : pattern::mark(vm::selection_state_tag),
         pattern::mark(vm::first_part_tag + part_for(grammar_, call->rule, context.lexical)),
         lower_call(call->rule, unrecorded), pattern::mark(vm::selection_end_tag)});
}

// Code that logs no failures cannot report an error that the grammar recovers from. It only notes that it
// passed one, so that the parser knows to run the diagnosing code.
Pattern Lowering::lower_unit(const Expr& unit, const Context& context) {
    Pattern body = lower(unit->parts[0], context.as_unit());
    if (unit->weight != vm::Expectation::Weight::report || notes_failures_ || !grammar_.has_reports)
        return body;
    return pattern::sequence({pattern::make({.kind = PatternKind::reach, .id = vm::report_waypoint}), body});
}

Pattern Lowering::lower_recorded(const Expr& expr, const Context& context) {
    return lower_unrecorded(expr, context);
}

Pattern Lowering::lower_unrecorded(const Expr& expr, const Context& context) {
    if (expr->kind != Kind::node)
        return pattern::sequence(lower_parts(expr, context));
    Context inner = context;
    inner.in_filler = context.in_filler ||
                      (context.failures != Failures::none && expr->type->skipped && is_list(expr->parts[0]));
    return expr->type->terminal ? with_trivia(expr, lower_token_text(expr, inner), context)
                                : lower(expr->parts[0], inner);
}

Pattern Lowering::lower_token_text(const Expr& node, const Context& context) {
    return lower(node->parts[0], lexical(context.recording(lasting_record(context))));
}

// Matching both kinds of trivia after each token, and the leading kind once at the start, is the same as
// matching them around each token. This way the next byte tells alternatives apart.
Pattern Lowering::with_trivia(const Expr& node, const Pattern& token, const Context& context) {
    if (!grammar_.has_token_trivia() || context.lexical || node->is_bare)
        return token;
    return pattern::sequence({token, call(between_tokens, {trivia_record(context)})});
}

Pattern Lowering::lower_trivia(const Expr& trivia, const Context& context) {
    if (!trivia)
        return pattern::empty();
    return pattern::choice({lower(trivia, lexical({trivia_record(context)})), pattern::empty()});
}

Pattern Lowering::lower_repeat(const Expr& repeat, const Context& context) {
    if (repeat->access)
        return pattern::make(
            {.kind = PatternKind::counted, .parts = lower_parts(repeat, context), .access = *repeat->access});
    Pattern item = lower(repeat->parts[0], context);
    if (repeat->parts.size() == 1 || repeat->max <= 1)
        return pattern::repeat(std::move(item), repeat->min, repeat->max);
    item = shared(item);
    const Pattern more = pattern::repeat(pattern::sequence({lower(repeat->parts[1], context), item}),
                                         std::max(repeat->min, 1U) - 1,
                                         repeat->max == unbounded ? unbounded : repeat->max - 1);
    return pattern::repeat(pattern::sequence({item, more}), std::min(repeat->min, 1U), 1);
}

// Each alternative gets its own test of where it ends, so that "in" before "int" does not let "int" through.
// A scope or trivia that lies around several alternatives is therefore repeated for each, by `finish`.
Pattern Lowering::lower_exclusion(const Expr& expr, const Context& context, const Finish& finish) {
    const auto each_of = [&](const Expr& choice, const auto& lower_one) {
        std::vector<Pattern> alternatives;
        for (const Expr& part : choice->parts)
            alternatives.push_back(lower_one(part));
        return observed(expr, pattern::choice(alternatives));
    };
    const auto deeper = [&](const Expr& inner) { return lower_exclusion(inner, context, finish); };
    if (expr->kind == Kind::choice)
        return each_of(expr, deeper);
    if (expr->kind == Kind::expect || expr->kind == Kind::describe ||
        (expr->kind == Kind::node && !expr->type->terminal))
        return observed(expr, deeper(expr->parts[0]));
    if (only_adds_trivia(expr))
        return lower_exclusion(expr->parts[0], context, [&](const Pattern& alternative) {
            std::vector<Pattern> steps{alternative};
            for (const Expr& trivia : std::span(expr->parts).subspan(1))
                steps.push_back(lower(trivia, context));
            return finish(pattern::sequence(steps));
        });
    if (expr->kind == Kind::call && !grammar_.rules[expr->rule].left_recursive_group && rules_to_open_ > 0 &&
        opened_rules_.insert(expr->rule).second) {
        --rules_to_open_;
        const ir::Rule& rule = grammar_.rules[expr->rule];
        Pattern opened = lower_exclusion(rule.body, context, [&](const Pattern& alternative) {
            return finish(in_scope_of(rule, alternative));
        });
        opened_rules_.erase(expr->rule);
        return observed(expr, std::move(opened));
    }
    if (expr->kind == Kind::node) {
        if (const Expr& text = ir::unwrapped(expr); text->kind == Kind::choice)
            return each_of(text, [&](const Expr& part) { return deeper(ir::with_parts(expr, {part})); });
    }
    return finish(lower(as_exclusion(expr), context));
}

} // namespace pegvm::compiler
