#include "compiler/codegen/emitter.hpp"

#include "compiler/analysis/follow.hpp"

#include <algorithm>
#include <utility>

namespace pegvm::compiler {
namespace {

using vm::Op;

constexpr ByteSet everything = ByteSet::all();
// Each alternative that `emit_sure_rounds` handles adds a test to the rounds that take a later one.
constexpr std::size_t most_sure_rounds = 4;

// Whether the pattern is one instruction, which branches without consuming anything when it does not match.
bool is_terminal(const Pattern& pattern) {
    return pattern->kind == PatternKind::byte || pattern->kind == PatternKind::literal ||
           pattern->kind == PatternKind::code_point || pattern->kind == PatternKind::automaton ||
           pattern->kind == PatternKind::token || pattern->kind == PatternKind::state;
}

} // namespace

const Facts& Emitter::facts_of(const Pattern& pattern) {
    static constexpr Facts unknown;
    return passes_.prediction ? facts_(pattern) : unknown;
}

ByteSet Emitter::emit(const Pattern& pattern, const ByteSet& known, const ByteSet& follow) {
    const std::string* const outer =
        std::exchange(owner_, pattern->owner != nullptr ? pattern->owner : owner_);
    const ByteSet after = emit_predicted(pattern, known, follow);
    owner_ = outer;
    return after;
}

ByteSet Emitter::emit_predicted(const Pattern& pattern, const ByteSet& known, const ByteSet& follow) {
    if (!passes_.prediction) {
        emit_kind(pattern, everything, everything);
        return everything;
    }
    const Facts& facts = facts_(pattern);
    if (facts.idle.includes(known))
        return known;
    if (!facts.viable().intersects(known)) {
        out_.emit(Op::fail);
        return {};
    }
    return emit_kind(pattern, known, follow);
}

ByteSet Emitter::emit_kind(const Pattern& pattern, const ByteSet& known, const ByteSet& follow) {
    switch (pattern->kind) {
    case PatternKind::sequence: return emit_sequence(pattern, 0, known, follow);
    case PatternKind::choice: return emit_choice(pattern, known, follow);
    case PatternKind::repeat: return emit_loop(pattern, follow);
    case PatternKind::switchable: return emit_switchable(pattern, known, follow);
    case PatternKind::ahead: return emit_ahead(pattern->parts[0], known);
    case PatternKind::not_ahead: return emit_not_ahead(pattern->parts[0], known);
    case PatternKind::except: emit_except(pattern, known); return everything;
    case PatternKind::quiet: emit_quiet(pattern->parts[0], known); return everything;
    case PatternKind::enclosure: return emit_enclosure(pattern, known);
    case PatternKind::reach: out_.emit(Op::reach, pattern->id); return known;
    case PatternKind::same_end: out_.emit(Op::same_end, Assembler::fail); return known;
    case PatternKind::byte:
    case PatternKind::literal:
    case PatternKind::code_point:
    case PatternKind::token:
    case PatternKind::state:
    case PatternKind::automaton: emit_terminal(pattern, known, Assembler::fail); return everything;
    case PatternKind::span: out_.emit(Op::span, out_.set(pattern->bytes)); return ~pattern->bytes;
    case PatternKind::call: return emit_call(pattern, known);
    case PatternKind::mark: out_.emit(Op::mark, 0, pattern->id); return known;
    case PatternKind::fixed_leaf: out_.emit(Op::fixed_leaf, pattern->min, pattern->id); return known;
    case PatternKind::hook: out_.emit(Op::hook, pattern->id, Assembler::reject); return everything;
    case PatternKind::fail_expecting: out_.emit(Op::fail_expecting, pattern->id); return {};
    case PatternKind::bind: return emit_bind(pattern, known, follow);
    case PatternKind::scope: return emit_scope(pattern->parts[0], known, follow);
    case PatternKind::counted: emit_counted(pattern); return everything;
    case PatternKind::held: return emit_held(pattern->parts[0], known);
    case PatternKind::late: return emit_late(pattern, emit(pattern->parts[0], known, follow));
    case PatternKind::leaf: {
        out_.emit(Op::leaf_start);
        const ByteSet after = emit(pattern->parts[0], known, follow);
        out_.emit(Op::leaf, 0, pattern->id);
        return after;
    }
    }
    return everything;
}

ByteSet Emitter::emit_sequence(const Pattern& sequence, std::size_t from, ByteSet known,
                               const ByteSet& follow) {
    const std::vector<ByteSet> follows = follows_in_sequence(sequence, follow, facts_);
    for (std::size_t i = from; i < follows.size(); ++i)
        known = emit(sequence->parts[i], known, follows[i]);
    return known;
}

void Emitter::emit_terminal(const Pattern& terminal, const ByteSet& known, Address otherwise) {
    const ByteSet possible = terminal->bytes & known;
    const auto emit_bytes = [&](const ByteSet& bytes, Address on_mismatch) {
        if (bytes.includes(known))
            out_.emit(Op::advance);
        else if (possible.count() == 1)
            out_.emit(Op::byte, possible.lowest(), on_mismatch);
        else
            out_.emit(Op::set, out_.set(bytes), on_mismatch);
    };
    constexpr ByteSet ascii = ByteSet::range(0, 0x7F);
    if (terminal->kind == PatternKind::literal) {
        out_.emit(Op::literal, out_.literal(terminal->text), otherwise);
    } else if (terminal->kind == PatternKind::automaton) {
        out_.emit(terminal->within_except ? Op::automaton_within : Op::automaton,
                  out_.automaton(terminal->automaton), otherwise);
    } else if (terminal->kind == PatternKind::state) {
        out_.emit(Op::state, out_.access(terminal->access), otherwise);
    } else if (terminal->kind == PatternKind::token) {
        out_.use_lexer(terminal->lexer);
        out_.emit(Op::token, terminal->id, otherwise);
    } else if (terminal->kind == PatternKind::byte) {
        emit_bytes(terminal->bytes, otherwise);
    } else if (ascii.includes(possible)) {
        emit_bytes(terminal->bytes & ascii, otherwise);
    } else {
        // Decoding UTF-8 is slow, so ASCII characters bypass it.
        const Address done = out_.new_address();
        if (possible.intersects(ascii))
            out_.emit(Op::take_set, out_.set(terminal->bytes & ascii), done);
        emit_wide_code_point(terminal, known - (terminal->bytes & ascii), otherwise);
        out_.place(done);
    }
}

void Emitter::emit_wide_code_point(const Pattern& terminal, const ByteSet& known, Address otherwise) {
    constexpr ByteSet leads = ByteSet::range(0xC2, 0xF4);
    emit_test(terminal->bytes & leads, known, otherwise);
    if (!facts_of(terminal).single.includes(leads)) {
        out_.emit(Op::code_point, out_.code_points(*terminal->code_points), otherwise);
        return;
    }
    // The input is valid UTF-8, so the first byte gives the length of the character.
    const Address one_left = out_.new_address(), two_left = out_.new_address();
    out_.emit(Op::take_set, out_.set(ByteSet::range(0xE0, 0xEF)), two_left);
    out_.emit(Op::take_set, out_.set(ByteSet::range(0xC2, 0xDF)), one_left);
    out_.emit(Op::advance);
    out_.emit(Op::advance);
    out_.place(two_left);
    out_.emit(Op::advance);
    out_.place(one_left);
    out_.emit(Op::advance);
}

void Emitter::emit_test(const ByteSet& wanted, const ByteSet& known, Address otherwise) {
    const ByteSet possible = wanted & known;
    if (possible == known)
        return;
    if (possible.count() == 1 && !possible.has(ByteSet::end_of_input))
        out_.emit(Op::test_byte, possible.lowest(), otherwise);
    else
        out_.emit(Op::test_set, out_.set(possible), otherwise);
}

ByteSet Emitter::emit_call(const Pattern& call, const ByteSet& known) {
    const Address done = out_.new_address();
    emit_test(~facts_of(call).idle, known, done);
    out_.emit(Op::call, routines_[call->id]);
    out_.place(done);
    return everything;
}

// Tries the pattern and leaves through one of the addresses, at the starting position if it failed.
ByteSet Emitter::emit_attempt(const Pattern& pattern, const ByteSet& known, Address success,
                              Address failure) {
    const bool is_sequence = pattern->kind == PatternKind::sequence && !pattern->parts.empty();
    const Pattern& head = is_sequence ? pattern->parts[0] : pattern;
    const auto cannot_fail = [&](const Pattern& part) { return facts_of(part).sure == everything; };
    if (passes_.prediction && is_terminal(head) &&
        (!is_sequence || std::all_of(pattern->parts.begin() + 1, pattern->parts.end(), cannot_fail))) {
        emit_terminal(head, known, failure);
        const ByteSet after = is_sequence ? emit_sequence(pattern, 1, everything, everything) : everything;
        out_.emit(Op::jump, success);
        return after;
    }
    if (passes_.gaps)
        emit_tests_past_spaces(pattern, known, failure);
    // A stream can let go once the entry is gone, so locating code drops it before the parts that cannot
    // fail.
    const std::span<const Pattern> steps = steps_of(pattern);
    auto sure = steps.end();
    while (has_waypoints_ && sure - steps.begin() > 1 && cannot_fail(sure[-1]))
        --sure;
    if (std::any_of(sure, steps.end(),
                    [](const Pattern& step) { return step->has_call || !step->parts.empty(); })) {
        const Address committed = out_.new_address();
        const Pattern risky = pattern::owned(pattern::sequence({steps.begin(), sure}), pattern->owner);
        const ByteSet middle = emit_attempt(risky, known, committed, failure);
        out_.place(committed);
        const ByteSet after = emit(pattern::sequence({sure, steps.end()}), middle, everything);
        out_.emit(Op::jump, success);
        return after;
    }
    const Address undo = emit_entry(pattern, failure);
    const ByteSet after = emit(pattern, known, everything);
    out_.emit(Op::commit, success);
    emit_undoing(pattern, undo, failure);
    return after;
}

void Emitter::emit_tests_past_spaces(const Pattern& pattern, const ByteSet& known, Address failure) {
    if (known.has(' '))
        if (const ByteSet viable = spaces_.viable_past_space(pattern); viable != everything)
            out_.emit(Op::test_past_space, out_.set(viable), failure);
    if (const ByteSet viable = gaps_.viable_past_gap(pattern); viable != everything)
        out_.emit(Op::test_past_gap, out_.set(viable), failure);
}

// Emits the first alternatives of a loop's body, as long as the next symbol guarantees that they match. Such
// rounds need no backtrack entry. Returns the symbols that none of them takes.
ByteSet Emitter::emit_sure_rounds(std::span<const Pattern> alternatives, ByteSet known, Address matched) {
    for (const Pattern& alternative : alternatives) {
        const Facts& facts = facts_of(alternative);
        const ByteSet tried_on = known & facts.viable();
        if (!facts.sure.includes(tried_on))
            break;
        if (tried_on.empty())
            continue;
        const Address next = out_.new_address();
        emit_test(tried_on, known, next);
        emit(alternative, tried_on, everything);
        out_.emit(Op::jump, matched);
        out_.place(next);
        known = known - tried_on;
    }
    return known;
}

// Returns the symbols that can come next at `done`.
ByteSet Emitter::emit_optional_round(const Pattern& repeat, const ByteSet& follow, Address matched,
                                     Address done) {
    const Pattern& body = repeat->parts[0];
    const Facts& facts = facts_of(body);
    const bool counted = repeat->max != unbounded;
    if (facts.nullable()) {
        emit_test(facts.viable(), everything, done);
        const Address undo = emit_entry(body, done);
        emit(body, facts.viable(), everything);
        out_.emit(Op::progress);
        out_.emit(Op::commit, matched);
        emit_undoing(body, undo, done);
        return everything;
    }
    const bool peels = passes_.peeling && body->kind == PatternKind::choice;
    const auto peeled =
        std::span(body->parts).first(peels ? std::min(body->parts.size(), most_sure_rounds) : 0);
    // The likeliest case is the first alternative, and the next likeliest is the end of the loop.
    ByteSet known = emit_sure_rounds(peeled.first(peels ? 1 : 0), everything, matched);
    emit_test(facts.viable(), known, done);
    known &= facts.viable();
    const bool needs_entry = loop_needs_entry(repeat, follow, facts_);
    if (needs_entry)
        known = emit_sure_rounds(peeled, known, matched);
    if (known.empty())
        out_.emit(Op::fail);
    else if (needs_entry)
        emit_attempt(body, known, matched, done);
    else
        emit(body, known, facts.consumes | follow);
    return needs_entry || counted ? everything : ~facts.viable();
}

ByteSet Emitter::emit_loop(const Pattern& repeat, const ByteSet& follow) {
    const Pattern& body = repeat->parts[0];
    const bool counted = repeat->max != unbounded;
    const Address again = out_.new_address(), matched = out_.new_address(), done = out_.new_address();
    ByteSet after = everything;
    if (counted)
        out_.emit(Op::counter, 0, repeat->max);
    out_.place(again);
    if (repeat->min > 0)
        emit(body, everything, facts_of(body).consumes | follow);
    else
        after = emit_optional_round(repeat, follow, matched, done);
    out_.place(matched);
    const bool is_taken_over = repeat->parts.size() > 1;
    out_.emit(counted ? Op::count_down : is_taken_over ? Op::unless_thorough : Op::jump, again);
    const Address end = out_.new_address();
    if (is_taken_over) {
        if (counted)
            out_.emit(Op::drop_counter);
        emit(repeat->parts[1], everything, follow);
        out_.emit(Op::jump, end);
    }
    out_.place(done);
    if (counted)
        out_.emit(Op::drop_counter);
    out_.place(end);
    return is_taken_over ? everything : after;
}

ByteSet Emitter::emit_switchable(const Pattern& switchable, const ByteSet& known, const ByteSet& follow) {
    const Address fast = out_.new_address(), done = out_.new_address();
    out_.emit(Op::unless_thorough, fast);
    emit(switchable->parts[1], known, follow);
    out_.emit(Op::jump, done);
    out_.place(fast);
    const ByteSet after = emit(switchable->parts[0], known, follow);
    out_.place(done);
    return after;
}

ByteSet Emitter::emit_ahead(const Pattern& body, const ByteSet& known) {
    const Facts& facts = facts_of(body);
    const ByteSet tried_on = known & facts.viable();
    if ((facts.idle | facts.single).includes(tried_on)) {
        emit_test(tried_on, known, Assembler::fail);
    } else {
        const bool disturbs = effects_(body).disturbs;
        out_.emit(Op::choice, Assembler::fail);
        if (disturbs)
            out_.emit(Op::save_state);
        emit(body, known, everything);
        out_.emit(Op::back_commit);
        if (disturbs)
            out_.emit(Op::restore_state);
    }
    return tried_on;
}

ByteSet Emitter::emit_not_ahead(const Pattern& body, const ByteSet& known) {
    const Facts& facts = facts_of(body);
    const ByteSet tried_on = known & facts.viable();
    if (facts.sure.includes(tried_on)) {
        emit_test(~tried_on, known, Assembler::fail);
        return known - tried_on;
    }
    const Address done = out_.new_address();
    emit_test(tried_on, known, done);
    emit_attempt(body, tried_on, Assembler::fail, done);
    out_.place(done);
    return known - facts.sure;
}

void Emitter::emit_except(const Pattern& except, const ByteSet& known) {
    const Address done = out_.new_address();
    out_.emit(Op::choice, Assembler::fail);
    emit(except->parts[0], known, everything);
    out_.emit(Op::except, done);
    const bool disturbs = effects_(except->parts[1]).disturbs;
    if (disturbs)
        out_.emit(Op::save_state);
    emit(except->parts[1], known, everything);
    out_.emit(Op::fail_twice);
    out_.place(done);
    if (disturbs)
        out_.emit(Op::restore_state);
}

// The entry holds the position and the tape's height for `late_mark`.
ByteSet Emitter::emit_held(const Pattern& body, const ByteSet& known) {
    const Address done = out_.new_address();
    out_.emit(Op::choice, Assembler::fail);
    const ByteSet after = emit(body, known, everything);
    out_.emit(Op::commit, done);
    out_.place(done);
    return after;
}

ByteSet Emitter::emit_late(const Pattern& late, const ByteSet& known) {
    for (std::size_t i = late->parts.size(); i-- > 1;)
        out_.emit(Op::late_mark, 0, late->parts[i]->id);
    return known;
}

void Emitter::emit_quiet(const Pattern& body, const ByteSet& known) {
    const Address failed = out_.new_address(), matched = out_.new_address();
    out_.emit(Op::quiet);
    emit_attempt(body, known, matched, failed);
    out_.place(failed);
    out_.emit(Op::unquiet);
    out_.emit(Op::fail);
    out_.place(matched);
    out_.emit(Op::unquiet);
}

ByteSet Emitter::emit_enclosure(const Pattern& enclosure, const ByteSet& known) {
    const Address failed = out_.new_address(), matched = out_.new_address();
    out_.emit(Op::enclose);
    const ByteSet after = emit_attempt(enclosure->parts[0], known, matched, failed);
    out_.place(failed);
    out_.emit(Op::unclosed, enclosure->id);
    out_.place(matched);
    out_.emit(Op::drop_counter);
    return after;
}

} // namespace pegvm::compiler
