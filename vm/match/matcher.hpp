#pragma once

#include "vm/match/failure_log.hpp"
#include "vm/match/reuse.hpp"
#include "vm/match/variables.hpp"

namespace pegvm::vm {

// The instructions that are too rare or too long to be worth an engine's own version. Each is carried out by
// the method of its name, in one part of the matcher.
// clang-format off
#define PEGVM_MATCHER_INSTRUCTIONS(X) \
    X(terminals, literal) X(terminals, code_point) X(terminals, automaton) X(terminals, automaton_within) \
    X(terminals, token) X(terminals, hook) X(tape, late_mark) \
    X(reuse, memo) X(reuse, memo_success) X(reuse, memo_failure) X(reuse, seed) X(reuse, grow) X(reuse, grown) \
    X(variables, restore_state) X(variables, leave_scope) X(variables, text_start) X(variables, bind) \
    X(variables, state) X(variables, count) X(variables, mark_state) \
    X(log, fail_expecting) X(log, reach_in_state) X(log, quiet) X(log, unquiet) X(log, unclosed)
// clang-format on

// What such a method is given.
constexpr std::uint32_t operand_of(const Instruction& instruction) {
    return instruction.op == Op::late_mark ? instruction.target : instruction.argument;
}

// What a match begins with, besides its code.
struct MatchStart {
    std::string_view input;
    std::size_t offset = 0;
    std::uint64_t max_depth = 0;
    TapeReader* reader = nullptr;
    Hook* hook = nullptr;
    // As in `Bounds`.
    std::ptrdiff_t history = 0;
    PackedState state;
    Sharing sharing = Sharing::none;
};

// The state of a match. Each part owns its positions in the input, and this class keeps them in step when the
// input moves, when a stream lets go of its start, and when the match is saved. Any method that allocates or
// counts steps may throw LimitExceeded.
class Matcher : public Machine {
public:
    explicit Matcher(MemoryBudget& memory)
        : Machine(memory), bindings(memory, trail_height), tape(*this, memory),
          reuse(*this, bindings, tape, memory), terminals(*this, reuse, memory),
          variables(*this, bindings, terminals, tape, memory), log(*this, bindings, memory), memory_(memory) {
    }

    // It is inline, as are the parts that it begins, since short inputs spend much of their time here.
    [[gnu::always_inline]] void begin(const MatchCode& code, const MatchStart& start) {
        const bool inherits = start.sharing == Sharing::with_earlier_and_later;
        tape.begin(start.reader, inherits);
        Machine::begin(code, start.input, start.offset, start.max_depth);
        terminals.begin(start.hook, start.history);
        reuse.begin(start.sharing);
        log.begin();
        if (has_state()) {
            bindings.begin(code.variables.size(), start.state, inherits);
            bounds.variables = bindings.values().data();
        }
    }
    // Follows `begin` or a suspension. `input` starts with the input so far, and may lie elsewhere. Unless it
    // `is_whole`, the engine suspends the match where it needs more.
    void extend(std::string_view input, bool is_whole);

    // The engines call these three.
    void make_room() {
        make_stack_room();
        tape.make_room();
    }
    void check_steps() { steps.spend(0); }
    template <Op Instruction>
    Next carry_out(std::uint32_t operand) {
#define PEGVM_CALL(part, name)                                                                               \
    if constexpr (Instruction == Op::name)                                                                   \
        return (part).name(operand);
        PEGVM_MATCHER_INSTRUCTIONS(PEGVM_CALL)
#undef PEGVM_CALL
    }

    // A match that is suspended or at a hook, without its memo and its failures.
    struct Saved {
        std::size_t size() const {
            return stacks.cells.size() + stacks.entries.size() + frames.size() + bindings.trail.size();
        }

        std::uint32_t position;
        std::uint32_t farthest;
        std::optional<std::uint32_t> quiet;
        std::size_t dropped;
        // It is null at a hook. The engine then goes on by failing.
        const void* address;
        SavedStacks stacks;
        Tape::Saved tape;
        std::vector<GrowthFrame> frames;
        Bindings::Saved bindings;
    };
    // It is valid until the next `let_go`.
    Saved save(const OffsetMap& moved = std::identity()) const;
    // Follows `begin`.
    void restore(const Saved& saved);
    // Follows `begin` on the other's input. The engine then goes on as the other would after failing back to
    // the entry, as `copy_stacks` describes.
    void fail_into(const Matcher& other, std::size_t entry, std::size_t intact);

    // The first offset that a suspended match may still read, apart from looking behind.
    std::size_t earliest_needed() const;
    // Offsets then count from `count` bytes further on, which must not be past that.
    void let_go(std::uint32_t count);
    // Follows `let_go`, and frees the texts that neither a variable nor the other pack can have again.
    void collect_stacks(Stacks::Id& other_pack);

    Bindings bindings;
    Tape tape;
    Reuse reuse;
    Terminals terminals;
    Variables variables;
    FailureLog log;

private:
    MemoryBudget& memory_;
};

} // namespace pegvm::vm
