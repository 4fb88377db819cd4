#include "compiler/regex/nfa_builder.hpp"

#include "compiler/unicode/case_folding.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace pegvm::compiler::regex {
namespace {

using vm::NfaOp;
using vm::NfaState;
using StateId = std::uint32_t;

// How many nodes writing out counted repeats may add.
constexpr std::uint64_t max_unrolled_growth = 100'000;

// The groups from `first` up to `end`.
struct GroupRange {
    std::uint32_t first = unbounded;
    std::uint32_t end = 0;

    void include(const TermNode& node, bool with_references) {
        if (node.kind == TermKind::capture || (with_references && node.kind == TermKind::backreference)) {
            first = std::min(first, node.group);
            end = std::max(end, node.group + 1);
        }
        if (node.has_groups)
            for (const Term& part : node.parts)
                include(*part, with_references);
    }
};

// Builds from the end backwards: each method takes the state that follows, and returns the one to begin at.
class NfaBuilder {
public:
    explicit NfaBuilder(bool backtracks) : backtracks_(backtracks) {}

    vm::Nfa build(const Term& root) && {
        GroupRange groups;
        groups.include(*root, true);
        nfa_.register_count = 2 * groups.end;
        nfa_.start = emit(*root, add({.op = NfaOp::accept}));
        return std::move(nfa_);
    }

private:
    StateId add(const NfaState& state) {
        nfa_.states.push_back(state);
        return static_cast<StateId>(nfa_.states.size() - 1);
    }

    std::uint32_t index_of(const CodePointSet& set) {
        const auto [entry, added] =
            set_indexes_.try_emplace(set, static_cast<std::uint32_t>(nfa_.sets.size()));
        if (added)
            nfa_.sets.push_back(set);
        return entry->second;
    }

    StateId emit(const TermNode& node, StateId next) {
        switch (node.kind) {
        case TermKind::set:
            return add({.op = NfaOp::consume,
                        .backward = backward_,
                        .next = next,
                        .operand = index_of(node.characters)});
        case TermKind::sequence:
            for (std::size_t i = 0; i < node.parts.size(); ++i)
                next = emit(*node.parts[backward_ ? i : node.parts.size() - 1 - i], next);
            return next;
        case TermKind::choice: {
            StateId later = emit(*node.parts.back(), next);
            for (auto part = node.parts.rbegin() + 1; part != node.parts.rend(); ++part)
                later = add({.op = NfaOp::fork, .next = emit(**part, next), .other = later});
            return later;
        }
        case TermKind::repeat: return emit_repeat(node, next);
        case TermKind::look: return emit_look(node, next);
        case TermKind::start: return add({.op = NfaOp::at_start, .next = next});
        case TermKind::capture: {
            const std::uint32_t on_entry = 2 * node.group + (backward_ ? 1 : 0);
            next = emit(*node.body(), add({.op = NfaOp::save, .next = next, .operand = on_entry ^ 1}));
            return add({.op = NfaOp::save, .next = next, .operand = on_entry});
        }
        case TermKind::backreference:
            if (node.ignore_case && nfa_.case_folds.empty())
                nfa_.case_folds = unicode::case_folds();
            return add({.op = NfaOp::backreference,
                        .backward = backward_,
                        .ignore_case = node.ignore_case,
                        .next = next,
                        .operand = 2 * node.group});
        }
        return next;
    }

    StateId emit_look(const TermNode& look, StateId next) {
        if (look.is_peek())
            return add({.op = NfaOp::peek,
                        .backward = look.behind,
                        .negated = look.negated,
                        .next = next,
                        .operand = index_of(look.body()->characters)});
        const bool outer = std::exchange(backward_, look.behind);
        const StateId body = emit(*look.body(), add({.op = NfaOp::end_look}));
        backward_ = outer;
        return add({.op = NfaOp::look, .negated = look.negated, .next = next, .other = body});
    }

    StateId emit_repeat(const TermNode& loop, StateId exit) {
        const TermNode& body = *loop.body();
        const bool endless = loop.max == unbounded;
        if (backtracks_ && endless && body.kind == TermKind::set && !loop.lazy && !backward_) {
            const StateId run =
                add({.op = NfaOp::consume_run, .next = exit, .operand = index_of(body.characters)});
            return emit(*repeat(loop.body(), loop.min, loop.min), run);
        }
        const bool needs_copies = endless ? loop.min > (body.nullable() ? 0U : 1U) : loop.max > 1;
        if (backtracks_ && needs_copies)
            return emit_counted(loop, exit);

        StateId next = exit;
        std::uint32_t required = loop.min;
        if (endless) {
            const StateId head = add({});
            const StateId iteration = emit_optional_iteration(body, head);
            nfa_.states[head] = fork(loop, iteration, exit);
            const bool enters_body = required > 0 && !body.nullable();
            next = enters_body ? iteration : head;
            required -= enters_body ? 1 : 0;
        } else {
            for (std::uint32_t count = loop.min; count < loop.max; ++count)
                next = add(fork(loop, emit_optional_iteration(body, next), exit));
        }
        for (; required > 0; --required)
            next = emit_iteration(body, next);
        return next;
    }

    StateId emit_counted(const TermNode& loop, StateId exit) {
        const std::uint32_t counter = nfa_.register_count++;
        const auto branch = [&](std::uint32_t count, StateId below, StateId otherwise) {
            return NfaState{.op = NfaOp::branch_below,
                            .next = otherwise,
                            .other = below,
                            .operand = counter,
                            .count = count};
        };
        const StateId head = add({});
        const StateId counted = add({.op = NfaOp::increment, .next = head, .operand = counter});
        const StateId checked = add({.op = NfaOp::leave_loop, .next = counted});
        const StateId iteration = emit_iteration(*loop.body(), add(branch(loop.min, counted, checked)));
        StateId optional = add(fork(loop, add({.op = NfaOp::enter_loop, .next = iteration}), exit));
        if (loop.max != unbounded)
            optional = add(branch(loop.max, optional, exit));
        nfa_.states[head] = branch(loop.min, iteration, optional);
        return add({.op = NfaOp::begin_count,
                    .backward = backward_,
                    .next = head,
                    .operand = counter,
                    .count = loop.min});
    }

    static NfaState fork(const TermNode& loop, StateId iteration, StateId exit) {
        return {
            .op = NfaOp::fork, .next = loop.lazy ? exit : iteration, .other = loop.lazy ? iteration : exit};
    }

    StateId emit_optional_iteration(const TermNode& body, StateId next) {
        if (!body.nullable())
            return emit_iteration(body, next);
        return add({.op = NfaOp::enter_loop,
                    .next = emit_iteration(body, add({.op = NfaOp::leave_loop, .next = next}))});
    }

    // Each iteration forgets what the one before captured.
    StateId emit_iteration(const TermNode& body, StateId next) {
        next = emit(body, next);
        GroupRange groups;
        groups.include(body, false);
        if (groups.end == 0)
            return next;
        return add({.op = NfaOp::clear,
                    .next = next,
                    .operand = 2 * groups.first,
                    .count = 2 * (groups.end - groups.first)});
    }

    bool backtracks_;
    // Within a lookbehind, which matches from right to left.
    bool backward_ = false;
    vm::Nfa nfa_;
    std::map<CodePointSet, std::uint32_t> set_indexes_;
};

} // namespace

bool fits_linear_engines(const Term& root) {
    return root->regular && root->unrolled_size <= 2 * std::uint64_t{root->size} + max_unrolled_growth;
}

vm::Nfa build_linear_nfa(const Term& root) {
    return NfaBuilder(false).build(root);
}

vm::Nfa build_backtracking_nfa(const Term& root) {
    return NfaBuilder(true).build(root);
}

} // namespace pegvm::compiler::regex
