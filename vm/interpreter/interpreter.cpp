// The direct-threaded interpreter: the reference for what the matching instructions do.
//
// DO_name carries out one instruction, and either leaves through a jump or falls out to go on with the next.
// That makes a superinstruction no more than several DO_ macros in a row. The steps that it covers keep their
// own handlers, so jumps into the middle of it stay valid.
#include "vm/interpreter/interpreter.hpp"

#include "vm/interpreter/superinstructions.hpp"
#include "vm/match/matcher.hpp"

#include <utility>

// Labels as values and statements in expressions are extensions that GCC and Clang share.
#pragma GCC diagnostic ignored "-Wpedantic"

namespace pegvm::vm {
namespace {

#define UNLIKELY(condition) __builtin_expect(static_cast<bool>(condition), 0)
#define GO(where)                                                                                            \
    {                                                                                                        \
        step = (where);                                                                                      \
        goto * step->handler;                                                                                \
    }
#define SAVE() matcher.registers = {position, cells, backtracks, tape}, matcher.steps.left = steps
#define LOAD()                                                                                               \
    position = matcher.registers.position, cells = matcher.registers.cells,                                  \
    backtracks = matcher.registers.backtracks, tape = matcher.registers.tape, steps = matcher.steps.left
// The slow paths, and a suspension, restart the current step, so they must come before it changes anything
// else.
#define NEED_ROOM(top, limit)                                                                                \
    if (UNLIKELY(top >= matcher.bounds.limit))                                                               \
    goto make_room
#define SPEND(count)                                                                                         \
    if (cost = (count), UNLIKELY((steps -= cost) < 0))                                                       \
    goto check_steps
#define OFFSET(at) static_cast<std::uint32_t>((at)-matcher.bounds.begin)
#define FROM_ORIGIN(at)                                                                                      \
    static_cast<std::int64_t>(reinterpret_cast<std::uintptr_t>(at) - matcher.bounds.origin)
#define AT_END()                                                                                             \
    (UNLIKELY(position == end) && ({                                                                         \
         if (matcher.bounds.suspends)                                                                        \
             goto suspend;                                                                                   \
         matcher.bounds.saw_end = true;                                                                      \
     }))
#define AT_BYTE() (!AT_END() && *position == step->argument)
#define AT_SET() (!AT_END() && step->set->has(*position))
#define DELEGATE(name)                                                                                       \
    {                                                                                                        \
        SAVE();                                                                                              \
        const Next next = matcher.carry_out<Op::name>(step->argument);                                       \
        LOAD();                                                                                              \
        if (next == Next::branch)                                                                            \
            GO(step->target)                                                                                 \
        if (next == Next::fail)                                                                              \
            goto do_fail;                                                                                    \
        if (next == Next::suspend)                                                                           \
            goto suspend;                                                                                    \
        if (next == Next::ret)                                                                               \
            DO_ret                                                                                           \
    }

// clang-format off
#define DO_fail { \
    step = program + fail_address; \
    SPEND(1 + (position - backtracks[-1].position)); \
    --backtracks; \
    position = backtracks->position, cells = backtracks->cells, tape = backtracks->tape; \
    GO(static_cast<const Step*>(backtracks->address)) }
#define DO_accept { SAVE(); return true; }
#define DO_reject { SAVE(); return false; }
#define DO_jump GO(step->target)
#define DO_call { \
    NEED_ROOM(cells, cell_limit); \
    SPEND(1); \
    (cells++)->return_address = step + 1; \
    GO(step->target) }
#define DO_ret GO(static_cast<const Step*>((--cells)->return_address))
#define DO_byte { if (!AT_BYTE()) GO(step->target) ++position; }
#define DO_set { if (!AT_SET()) GO(step->target) ++position; }
#define DO_literal { \
    if (UNLIKELY(end - position < step->extra)) DELEGATE(literal) \
    else if (starts_with(position, *step)) position += step->extra; \
    else GO(step->target) }
#define DO_code_point DELEGATE(code_point)
#define DO_automaton DELEGATE(automaton)
#define DO_automaton_within DELEGATE(automaton_within)
#define DO_token DELEGATE(token)
#define DO_advance { if (UNLIKELY(position == end)) goto do_fail; ++position; }
#define GUESS() &matcher.run_lengths[static_cast<std::uint8_t>(step->extra)]
#define DO_span { position = span(*step->set, position, end, GUESS()); static_cast<void>(AT_END()); }
#define DO_test_byte { if (!AT_BYTE()) GO(step->target) }
#define DO_test_set { if (AT_END() ? step->extra == 0 : !step->set->has(*position)) GO(step->target) }
#define DO_take_byte { if (AT_BYTE()) { ++position; GO(step->target) } }
#define DO_take_set { if (AT_SET()) { ++position; GO(step->target) } }
#define DO_dispatch GO(step->table[AT_END() ? ByteSet::end_of_input : *position])
#define DO_arm goto do_fail;
#define DO_choice { \
    NEED_ROOM(backtracks, backtrack_limit); \
    *backtracks++ = {step->target, position - step->argument, cells, tape}; }
#define DO_commit { --backtracks; GO(step->target) }
#define DO_back_commit { \
    SPEND(1 + (position - backtracks[-1].position)); \
    position = (--backtracks)->position; }
#define DO_fail_twice { --backtracks; goto do_fail; }
#define DO_progress { if (position == backtracks[-1].position) goto do_fail; SPEND(1); }
#define DO_except { \
    NEED_ROOM(cells, cell_limit); \
    const std::uint8_t* start = backtracks[-1].position; \
    SPEND(1 + (position - start)); \
    backtracks[-1] = {step->target, position, cells, tape}; \
    (cells++)->number = FROM_ORIGIN(position); \
    position = start; }
#define DO_same_end { if (FROM_ORIGIN(position) != cells[-1].number) GO(step->target) }
#define DO_counter { NEED_ROOM(cells, cell_limit); (cells++)->number = static_cast<std::int64_t>(step->tag); }
#define DO_count_down { SPEND(1); if (--cells[-1].number > 0) GO(step->target) }
#define DO_drop_counter { --cells; }
#define DO_mark { \
    NEED_ROOM(tape, tape_limit); \
    *tape++ = {static_cast<std::uint32_t>(step->tag), OFFSET(position - step->argument)}; }
#define DO_leaf_start { leaf_start = position - step->argument; }
#define WRITE_LEAF(start) { \
    NEED_ROOM(tape, tape_limit); \
    *tape++ = {static_cast<std::uint32_t>(step->tag), OFFSET(start)}; \
    *tape++ = {static_cast<std::uint32_t>(step->tag), OFFSET(position)}; }
#define DO_leaf WRITE_LEAF(leaf_start)
#define DO_fixed_leaf WRITE_LEAF(position - step->argument)
#define DO_late_mark DELEGATE(late_mark)
#define DO_memo { \
    std::uint32_t& fresh_from = matcher.bounds.fresh_from[step->argument]; \
    if (OFFSET(position) >= fresh_from) { fresh_from = OFFSET(position) + 1; GO(step->target) } \
    DELEGATE(memo) }
#define DO_memo_success DELEGATE(memo_success)
#define DO_memo_failure DELEGATE(memo_failure)
#define DO_seed DELEGATE(seed)
#define DO_grow DELEGATE(grow)
#define DO_grown DELEGATE(grown)
#define DO_fail_expecting DELEGATE(fail_expecting)
#define DO_hook DELEGATE(hook)
#define DO_quiet DELEGATE(quiet)
#define DO_unquiet DELEGATE(unquiet)
#define DO_reach { \
    if (position >= matcher.bounds.farthest && position != matcher.bounds.quiet) \
        matcher.bounds.farthest = matcher.bounds.reached[step->argument] = position; }
#define DO_enclose { NEED_ROOM(cells, cell_limit); (cells++)->number = FROM_ORIGIN(matcher.bounds.farthest); }
#define DO_unclosed DELEGATE(unclosed)
#define SAVED_HEIGHT(entry) matcher.bounds.saved_heights[(entry) - matcher.bounds.first_backtrack]
#define DO_save_state { SAVED_HEIGHT(backtracks - 1) = matcher.trail_height; }
#define DO_restore_state { if (SAVED_HEIGHT(backtracks) != matcher.trail_height) DELEGATE(restore_state) }
#define DO_enter_scope { NEED_ROOM(cells, cell_limit); (cells++)->number = matcher.trail_height; }
#define DO_leave_scope { if (cells[-1].number == matcher.trail_height) --cells; else DELEGATE(leave_scope) }
#define DO_text_start DELEGATE(text_start)
#define DO_bind DELEGATE(bind)
#define DO_state DELEGATE(state)
#define DO_count DELEGATE(count)
#define DO_reach_in_state DELEGATE(reach_in_state)
#define DO_mark_state DELEGATE(mark_state)
#define DO_unless_thorough { if (!matcher.steps.is_thorough) GO(step->target) }
#define DO_gap { \
    if (position == matcher.gap.start) { \
        position += matcher.gap.length, steps += static_cast<std::int64_t>(matcher.gap.length); \
        GO(step->target) } \
    matcher.gap.start = position, matcher.gap.length = 0; }
#define DO_gap_end { \
    const auto start = reinterpret_cast<std::uintptr_t>(matcher.gap.start); \
    if (UNLIKELY(reinterpret_cast<std::uintptr_t>(position) < start)) goto do_fail; \
    matcher.gap.length = reinterpret_cast<std::uintptr_t>(position) - start; \
    matcher.gap.symbol = AT_END() ? ByteSet::end_of_input : *position; }
#define DO_test_past_space { if (end - position > 1 && *position == ' ' && !step->set->has(position[1])) GO(step->target) }
#define DO_test_past_gap { \
    const std::uint32_t symbol = matcher.gap.symbol; \
    if (position == matcher.gap.start && \
        (symbol == ByteSet::end_of_input ? step->extra == 0 : !step->set->has(static_cast<std::uint8_t>(symbol)))) \
        GO(step->target) }
// clang-format on

// Literals are short, and most attempts fail at once: a loop beats a call to memcmp.
[[gnu::always_inline]] inline bool starts_with(const std::uint8_t* at, const Step& step) {
    for (std::uint32_t i = 0; i < step.extra; ++i)
        if (at[i] != static_cast<std::uint8_t>(step.literal[i]))
            return false;
    return true;
}

// With no program, stores the handlers' addresses, which only this function can take.
[[gnu::noinline]] bool execute(const Step* program, Matcher* running, const void* const** handlers_out) {
#define ADDRESS(name, ...) &&do_##name,
#define ADDRESS_2(a, b) &&do_##a##_then_##b,
#define ADDRESS_3(a, b, c) &&do_##a##_then_##b##_then_##c,
    static const void* const handlers[] = {PEGVM_MATCH_INSTRUCTIONS(ADDRESS)
                                               PEGVM_SUPERINSTRUCTIONS(ADDRESS_2, ADDRESS_3)};
    if (program == nullptr) {
        *handlers_out = handlers;
        return false;
    }

    Matcher& matcher = *running;
    const std::uint8_t* const end = matcher.bounds.end;
    const std::uint8_t* position = nullptr;
    Cell* cells = nullptr;
    Backtrack* backtracks = nullptr;
    Mark* tape = nullptr;
    std::int64_t steps = 0;
    LOAD();
    const std::uint8_t* leaf_start = matcher.suspension.leaf_start;
    std::int64_t cost = 0;
    const Step* step = nullptr;
    if (matcher.is_suspended())
        GO(static_cast<const Step*>(std::exchange(matcher.suspension.address, nullptr)))
    // A match that was saved at a hook resumes as if the hook had failed.
    if (!matcher.entries().empty())
        goto do_fail;
    *backtracks++ = {program + reject_address, position, cells, tape};
    GO(program + start_address)

suspend:
    SAVE();
    matcher.suspension = {step, leaf_start, static_cast<std::uint32_t>(step - program)};
    return false;

make_room:
    SAVE();
    matcher.make_room();
    LOAD();
    GO(step)

check_steps:
    SAVE();
    matcher.check_steps();
    LOAD();
    // The instruction is restarted and charged again, so its cost is refunded here.
    steps += cost;
    GO(step)

    // clang-format off
#define HANDLER(name, ...) do_##name: DO_##name GO(step + 1)
#define HANDLER_2(a, b) do_##a##_then_##b: DO_##a ++step; DO_##b GO(step + 1)
#define HANDLER_3(a, b, c) do_##a##_then_##b##_then_##c: DO_##a ++step; DO_##b ++step; DO_##c GO(step + 1)
    PEGVM_MATCH_INSTRUCTIONS(HANDLER)
    PEGVM_SUPERINSTRUCTIONS(HANDLER_2, HANDLER_3)
    // clang-format on
}

} // namespace

const void* handler_for(std::span<const Instruction> code) {
    const void* const* handlers = nullptr;
    execute(nullptr, nullptr, &handlers);
    const std::optional<std::size_t> fused = find_superinstruction(code);
    return handlers[fused ? op_infos.size() + *fused : static_cast<std::size_t>(code.front().op)];
}

bool interpret(const Step* steps, Matcher& matcher) {
    return execute(steps, &matcher, nullptr);
}

} // namespace pegvm::vm
