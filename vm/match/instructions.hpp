#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace pegvm::vm {

// What an instruction's `argument` holds.
enum class Argument : std::uint8_t {
    none,
    byte,
    number,
    back, // how many bytes before the position the instruction acts
    set,
    literal,
    code_points,
    automaton,
    token,
    memo,
    growth,
    expectation,
    site,
    waypoint,
    enclosure,
    access,
    state, // nothing, in code that has variables
};

// What an instruction's `target` holds.
enum class Target : std::uint8_t { none, address, number, tag, leaf_tag };

// Where control goes when the instruction does not branch or fail.
enum class Flow : std::uint8_t { next, stops };

// The matching instructions: name, argument, target, flow, and the effect on the stacks.
//
// An effect is "popped>pushed" on the way to the next instruction, then "/" and the same on the way to the
// target. C is a backtrack entry; N a number, E an end position, W a work stamp and Q a quiet position on
// the call stack; G a growth frame; and "." the bottom of the routine's own part of the stacks.
// docs/internals/instructions.md gives the meanings.
#define PEGVM_MATCH_INSTRUCTIONS(X)                                                                          \
    X(fail, none, none, stops, "")                                                                           \
    X(accept, none, none, stops, "")                                                                         \
    X(reject, none, none, stops, "")                                                                         \
    X(jump, none, address, stops, "")                                                                        \
    X(call, none, address, next, "")                                                                         \
    X(ret, none, none, stops, ".>")                                                                          \
    X(byte, byte, address, next, "")                                                                         \
    X(set, set, address, next, "")                                                                           \
    X(literal, literal, address, next, "")                                                                   \
    X(code_point, code_points, address, next, "")                                                            \
    X(automaton, automaton, address, next, "")                                                               \
    X(token, token, address, next, "")                                                                       \
    X(advance, none, none, next, "")                                                                         \
    X(span, set, none, next, "")                                                                             \
    X(test_byte, byte, address, next, "")                                                                    \
    X(test_set, set, address, next, "")                                                                      \
    X(take_byte, byte, address, next, "")                                                                    \
    X(take_set, set, address, next, "")                                                                      \
    X(dispatch, number, address, stops, "")                                                                  \
    X(arm, set, address, stops, "")                                                                          \
    X(choice, back, address, next, ">C/")                                                                    \
    X(commit, none, address, stops, "C>/C>")                                                                 \
    X(back_commit, none, none, next, "C>")                                                                   \
    X(fail_twice, none, none, stops, "C>")                                                                   \
    X(progress, none, none, next, "C>C")                                                                     \
    X(except, none, address, next, "C>EC/C>")                                                                \
    X(same_end, none, address, next, "E>E/E>E")                                                              \
    X(automaton_within, automaton, address, next, "E>E/E>E")                                                 \
    X(counter, none, number, next, ">N")                                                                     \
    X(count_down, none, address, next, "N>N/N>N")                                                            \
    X(drop_counter, none, none, next, "N>")                                                                  \
    X(mark, back, tag, next, "")                                                                             \
    X(leaf_start, back, none, next, "")                                                                      \
    X(leaf, none, leaf_tag, next, "")                                                                        \
    X(fixed_leaf, back, leaf_tag, next, "")                                                                  \
    X(memo, memo, address, next, ".>.W/")                                                                    \
    X(memo_success, memo, none, stops, ".WC>")                                                               \
    X(memo_failure, memo, none, stops, "W>")                                                                 \
    X(seed, growth, none, next, ".>.G")                                                                      \
    X(grow, none, address, next, ".GC>.G/.GC>.G")                                                            \
    X(grown, none, none, stops, ".G>")                                                                       \
    X(fail_expecting, expectation, none, stops, "")                                                          \
    X(hook, site, address, next, "")                                                                         \
    X(quiet, none, none, next, ">Q")                                                                         \
    X(unquiet, none, none, next, "Q>")                                                                       \
    X(reach, waypoint, none, next, "")                                                                       \
    X(enclose, none, none, next, ">N")                                                                       \
    X(unclosed, enclosure, none, stops, "N>")                                                                \
    X(gap, none, address, next, "")                                                                          \
    X(gap_end, none, none, next, "")                                                                         \
    X(test_past_gap, set, address, next, "")                                                                 \
    X(test_past_space, set, address, next, "")                                                               \
    X(late_mark, none, tag, next, "C>C")                                                                     \
    X(save_state, state, none, next, "C>C")                                                                  \
    X(restore_state, state, none, next, "")                                                                  \
    X(enter_scope, state, none, next, ">N")                                                                  \
    X(leave_scope, state, none, next, "N>")                                                                  \
    X(text_start, state, none, next, ">N")                                                                   \
    X(bind, access, none, next, "N>")                                                                        \
    X(state, access, address, next, "")                                                                      \
    X(count, access, address, next, ">N/")                                                                   \
    X(reach_in_state, waypoint, none, next, "")                                                              \
    X(mark_state, state, none, next, "")                                                                     \
    X(unless_thorough, none, address, next, "")

enum class Op : std::uint8_t {
#define PEGVM_ENUMERATOR(name, ...) name,
    PEGVM_MATCH_INSTRUCTIONS(PEGVM_ENUMERATOR)
#undef PEGVM_ENUMERATOR
};

struct OpInfo {
    std::string_view name;
    Argument argument;
    Target target;
    Flow flow;
    std::string_view effect;
};

inline constexpr std::array op_infos{
#define PEGVM_INFO(name, argument, target, flow, effect)                                                     \
    OpInfo{#name, Argument::argument, Target::target, Flow::flow, effect},
    PEGVM_MATCH_INSTRUCTIONS(PEGVM_INFO)
#undef PEGVM_INFO
};

constexpr const OpInfo& info(Op op) {
    return op_infos[static_cast<std::size_t>(op)];
}

struct Instruction {
    Op op;
    std::uint32_t argument = 0;
    std::uint32_t target = 0;
};

// Every program begins with these two, and starts at the instruction after them.
constexpr std::uint32_t fail_address = 0;
constexpr std::uint32_t reject_address = 1;
constexpr std::uint32_t start_address = 2;

} // namespace pegvm::vm
