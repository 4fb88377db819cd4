#include "compiler/analysis/slots.hpp"

#include "compiler/analysis/calls.hpp"
#include "compiler/expression/actions.hpp"

namespace pegvm::compiler {
namespace {

using ir::Kind;

constexpr Slots no_slot{.none = true};
constexpr Slots any_one_slot{.one = true, .value = true, .skipped = true, .other_than_pair = true};

Slots either(const Slots& a, const Slots& b) {
    return {a.none || b.none,   a.one || b.one,         a.many || b.many,
            a.value || b.value, a.skipped || b.skipped, a.other_than_pair || b.other_than_pair};
}

Slots in_turn(const Slots& a, const Slots& b) {
    Slots both = either(a, b);
    both.none = a.none && b.none;
    both.one = (a.one && b.none) || (a.none && b.one);
    both.many = both.many || (a.one && b.one);
    return both;
}

} // namespace

SlotAnalysis::SlotAnalysis(const ir::Grammar& grammar) : rules_(grammar.rules.size()) {
    solve_rules(grammar, rules_, [&](ir::RuleId rule) {
        Slots slots = either(rules_[rule], (*this)(grammar.rules[rule].body));
        // A seed is reused in the form in which it was made, so a left-recursive rule must always yield plain
        // values.
        slots.other_than_pair = slots.other_than_pair || grammar.rules[rule].left_recursive_group.has_value();
        return slots;
    });
}

Slots SlotAnalysis::operator()(const ir::Expr& expr) const {
    switch (expr->kind) {
    case Kind::node: {
        const NodeType& type = *expr->type;
        const bool pair = !type.skipped && !type.terminal && usage_of(type).makes_pair;
        return {.one = true, .value = !type.skipped, .skipped = type.skipped, .other_than_pair = !pair};
    }
    case Kind::absent: return {.one = true, .skipped = true, .other_than_pair = true};
    case Kind::precedence:
    case Kind::previous:
    case Kind::fold: return any_one_slot;
    case Kind::call: return rules_[expr->rule];
    case Kind::sequence: {
        Slots slots = no_slot;
        for (const ir::Expr& part : expr->parts)
            slots = in_turn(slots, (*this)(part));
        return slots;
    }
    case Kind::choice: {
        Slots slots;
        for (const ir::Expr& part : expr->parts)
            slots = either(slots, (*this)(part));
        return slots;
    }
    case Kind::repeat: {
        const Slots once = either(no_slot, (*this)(expr->parts[0]));
        return in_turn(once, once);
    }
    case Kind::except:
    case Kind::bind:
    case Kind::expect:
    case Kind::describe: return (*this)(expr->parts[0]);
    default: return no_slot;
    }
}

bool begins_with_previous(const ir::Expr& expr) {
    if (expr->kind == Kind::previous)
        return true;
    return expr->kind != Kind::fold && !expr->parts.empty() && begins_with_previous(expr->parts[0]);
}

} // namespace pegvm::compiler
