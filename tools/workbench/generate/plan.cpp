#include "tools/workbench/generate/plan.hpp"

#include "compiler/normalize/normalize.hpp"
#include "compiler/regex/regex.hpp"
#include "compiler/support/graph.hpp"
#include "vm/text/alphabet.hpp"

#include <pegvm/parser.hpp>

#include <algorithm>
#include <map>
#include <utility>

namespace pegvm::workbench {
namespace {

using compiler::regex::TermKind;
using Step = Plan::Step;
using Kind = Step::Kind;

// A sample replaces its node before precedence is expanded, which would drop that of an operators form.
ir::Expr with_samples(const ir::Expr& expr) {
    if (const std::optional<std::string>& sample = expr->sample)
        return ir::node(std::make_shared<const compiler::NodeType>(compiler::NodeType{.terminal = true}),
                        ir::literal(*sample));
    std::vector<ir::Expr> parts = expr->parts;
    for (ir::Expr& part : parts)
        part = with_samples(part);
    return ir::with_parts(expr, std::move(parts));
}

class Builder {
public:
    explicit Builder(const ir::Grammar& grammar) : grammar_(grammar) {}

    // The first steps stand for the rules.
    Plan run() {
        plan_.steps.resize(grammar_.rules.size(), {Kind::sequence});
        plan_.numbers.resize(grammar_.variables.size());
        gap_ = add({Kind::gap});
        for (ir::RuleId rule = 0; rule < grammar_.rules.size(); ++rule) {
            const std::uint32_t body = add(grammar_.rules[rule].body);
            plan_.steps[rule] = {grammar_.rules[rule].is_scope ? Kind::scope : Kind::sequence, {body}};
        }
        plan_.start = add(grammar_.entry);
        for (const ir::Expr& trivia : {grammar_.leading_trivia, grammar_.trailing_trivia})
            if (trivia)
                trivia_.push_back(trivia);
        plan_.trivia = add(ir::make(ir::Kind::choice, trivia_));
        ir::Grammar lexical = grammar_;
        lexical.leading_trivia = lexical.trailing_trivia = nullptr;
        for (const ir::Expr& trivia : trivia_) {
            Parser parser(program_for(lexical, trivia));
            plan_.space_is_trivia = plan_.space_is_trivia || parser.recognize(" ");
            plan_.line_end_is_trivia = plan_.line_end_is_trivia || parser.recognize("\n");
        }
        return std::move(plan_);
    }

private:
    std::uint32_t add(Step step) {
        plan_.steps.push_back(std::move(step));
        return static_cast<std::uint32_t>(plan_.steps.size() - 1);
    }

    std::uint32_t add(vm::CodePointSet set) {
        if (grammar_.alphabet.is_bytes)
            set = set & vm::CodePointSet::range(0, vm::max_byte_character);
        return add(
            {.kind = Kind::character, .characters = set, .plain = set & vm::CodePointSet::range(' ', '~')});
    }

    std::uint32_t add(const ir::Expr& expr) {
        std::vector<std::uint32_t> parts;
        if (expr->kind != ir::Kind::trivia && expr->kind != ir::Kind::not_ahead)
            for (const ir::Expr& part : expr->parts)
                parts.push_back(add(part));
        if (const std::optional<vm::Access>& access = expr->access) {
            if (access->action == vm::Access::Action::take)
                parts.push_back(add(vm::CodePointSet::range(0, 0x7F)));
            if (access->action == vm::Access::Action::take || access->action == vm::Access::Action::count)
                plan_.numbers[access->variable] = access->format;
        }
        switch (expr->kind) {
        case ir::Kind::bind: return add({.kind = Kind::bind, .parts = parts, .access = expr->access});
        case ir::Kind::state: return add({.kind = Kind::state, .parts = parts, .access = expr->access});
        case ir::Kind::literal:
            return grammar_.alphabet.as_input(expr->text) ? add({.kind = Kind::text, .text = expr->text})
                                                          : add({Kind::choice});
        case ir::Kind::code_points: return add(expr->code_points);
        case ir::Kind::regex:
        case ir::Kind::token: return add(expr->regex->root);
        case ir::Kind::call: return expr->rule;
        case ir::Kind::choice: return add({Kind::choice, parts});
        case ir::Kind::repeat:
            return add({.kind = Kind::repeat,
                        .parts = parts,
                        .min = expr->min,
                        .max = expr->max,
                        .access = expr->access});
        case ir::Kind::ahead: return add({Kind::ahead, parts});
        case ir::Kind::except:
        case ir::Kind::precedence: return parts[0];
        case ir::Kind::trivia: trivia_ = {expr->parts[0]}; return gap_;
        case ir::Kind::node:
            if (expr->type->terminal && grammar_.has_token_trivia())
                return add({Kind::sequence, {add({Kind::token, parts}), gap_}});
            [[fallthrough]];
        default: return parts.size() == 1 ? parts[0] : add({Kind::sequence, parts});
        }
    }

    std::uint32_t add(const compiler::regex::Term& term) {
        if (const auto known = terms_.find(term.get()); known != terms_.end())
            return known->second;
        Step step{.kind = Kind::sequence, .min = term->group};
        if (term->kind != TermKind::look || (!term->behind && !term->negated))
            for (const compiler::regex::Term& part : term->parts)
                step.parts.push_back(add(part));
        switch (term->kind) {
        case TermKind::set: return terms_[term.get()] = add(term->characters);
        case TermKind::choice: step.kind = Kind::choice; break;
        case TermKind::repeat:
            step = {.kind = Kind::repeat, .parts = step.parts, .min = term->min, .max = term->max};
            break;
        case TermKind::look: step.kind = step.parts.empty() ? Kind::sequence : Kind::ahead; break;
        case TermKind::capture: step.kind = Kind::capture; break;
        case TermKind::backreference: step.kind = Kind::backreference; break;
        case TermKind::sequence:
        case TermKind::start: break;
        }
        return terms_[term.get()] = add(std::move(step));
    }

    const ir::Grammar& grammar_;
    Plan plan_;
    std::uint32_t gap_ = 0;
    std::vector<ir::Expr> trivia_;
    std::map<const compiler::regex::TermNode*, std::uint32_t> terms_;
};

// Each step costs more than those that it needs, so taking the cheapest way always ends.
std::uint64_t cost_of(const Step& step, const std::vector<Step>& steps) {
    std::uint64_t sum = 0, least = Plan::endless;
    for (const std::uint32_t part : step.parts) {
        sum += steps[part].cost;
        least = std::min(least, steps[part].cost);
    }
    switch (step.kind) {
    case Kind::character: return step.characters.empty() ? Plan::endless : 1;
    case Kind::choice: return 1 + least;
    case Kind::state:
    case Kind::ahead: return 1;
    case Kind::repeat: return step.min == 0 ? 1 : 1 + steps[step.parts[0]].cost + sum * (step.min - 1);
    default: return 1 + sum + step.text.size() / 8;
    }
}

void classify(Step& step, const std::vector<Step>& steps) {
    const auto all_parts_are = [&](bool Step::*quality) {
        return !step.parts.empty() &&
               std::ranges::all_of(step.parts, [&](std::uint32_t part) { return steps[part].*quality; });
    };
    const bool is_character = step.kind == Kind::character;
    step.foreign = all_parts_are(&Step::foreign) ||
                   (is_character && (step.characters & vm::CodePointSet::range(0, 0x7F)).empty());
    step.blank = step.kind == Kind::gap || all_parts_are(&Step::blank) ||
                 (is_character && !step.foreign && (step.plain - vm::CodePointSet::of(' ')).empty()) ||
                 (step.kind == Kind::text && step.text.find_first_not_of(" \t\r\n") == std::string::npos);
}

void measure(std::vector<Step>& steps) {
    compiler::Graph graph(steps.size());
    std::ranges::transform(steps, graph.begin(), &Step::parts);
    const compiler::Traversal traversal = compiler::traverse_all(graph);
    for (const std::uint32_t index : traversal.postorder)
        classify(steps[index], steps);
    compiler::solve(traversal.postorder, compiler::reversed(graph), [&](std::uint32_t index) {
        Step& step = steps[index];
        const std::pair before(step.cost, step.recursive);
        step.cost = std::min(cost_of(step, steps), Plan::endless);
        step.recursive =
            traversal.is_cycle_head[index] ||
            std::ranges::any_of(step.parts, [&](std::uint32_t part) { return steps[part].recursive; });
        return before != std::pair(step.cost, step.recursive);
    });
}

} // namespace

Plan make_plan(const ir::Grammar& grammar, bool samples) {
    ir::Grammar expanded = grammar;
    if (samples)
        for (ir::Rule& rule : expanded.rules)
            rule.body = with_samples(rule.body);
    compiler::expand_precedence(expanded);
    Plan plan = Builder(expanded).run();
    measure(plan.steps);
    return plan;
}

} // namespace pegvm::workbench
