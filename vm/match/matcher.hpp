#pragma once

#include "vm/lexer/lexer.hpp"
#include "vm/match/bindings.hpp"
#include "vm/match/code.hpp"
#include "vm/match/memo.hpp"
#include "vm/regex/automaton.hpp"

#include <optional>
#include <span>
#include <string_view>

namespace pegvm::vm {

// What a memoised routine began with.
struct MemoStart {
    std::uint32_t work;
    // The key of the variables that it may read, and may have changed by its end, or 0.
    std::uint32_t state;
};

// An entry of the call stack.
union Cell {
    const void* return_address;
    // Or a position, counted from `Bounds::origin`.
    std::int64_t number;
    MemoStart memo;
};

// Where to go on after a failure. Addresses belong to the engine that is running.
struct Backtrack {
    const void* address;
    const std::uint8_t* position;
    Cell* cells;
    Mark* tape;
};

// What an engine keeps in machine registers, and writes here before it calls the matcher. The stack
// pointers point past their top entries.
struct Registers {
    const std::uint8_t* position;
    Cell* cells;
    Backtrack* backtracks;
    Mark* tape;
    std::int64_t steps;
};

// What an engine reads without calling the matcher. An engine must call `make_room` when a stack pointer has
// reached its limit, before it pushes.
struct Bounds {
    const std::uint8_t* begin;
    const std::uint8_t* end;
    // Where the input would begin, had none of it been let go.
    std::uintptr_t origin;
    const Cell* cell_limit;
    const Backtrack* backtrack_limit;
    const Mark* tape_limit;
    std::uint32_t* fresh_from;
    // The farthest position of a miss or a stop, and for each stop its own, or null.
    const std::uint8_t* farthest;
    const std::uint8_t** reached;
    // Neither counts at this position.
    const std::uint8_t* quiet;
    // For each backtrack entry from the first on, the height of the trail that `save_state` found.
    const Backtrack* first_backtrack;
    std::uint32_t* saved_heights;
    // An engine sets this when an instruction finds no more input to look at.
    bool saw_end;
    // The input will go on, so such an instruction suspends the match instead.
    bool suspends;
};

// Where an engine goes on, with the one register that only it uses.
struct Suspension {
    const void* address;
    const std::uint8_t* leaf_start;
    // The instruction, if it is one that looks at the next byte by itself.
    std::uint32_t instruction = 0;
};

// The spaces between two tokens that were skipped last.
struct Gap {
    const std::uint8_t* start;
    std::size_t length;
    // The byte after them, or ByteSet::end_of_input.
    std::uint32_t symbol;
};

struct MachineState {
    Registers registers{};
    Bounds bounds{};
    Gap gap{};
    Suspension suspension{};
    std::uint32_t trail_height = 0;
    // Guesses at how long spans will be. They change only the speed.
    std::array<std::uint8_t, 256> run_lengths{};
};

// The instructions that the matcher carries out, each in the method of its name.
// clang-format off
#define PEGVM_MATCHER_INSTRUCTIONS(X) \
    X(literal) X(code_point) X(automaton) X(automaton_within) X(token) \
    X(late_mark) X(memo) X(memo_success) X(memo_failure) X(seed) X(grow) X(grown) \
    X(restore_state) X(leave_scope) X(text_start) X(bind) X(state) X(count) \
    X(miss) X(hole) X(quiet) X(unquiet) X(unclosed) X(reach_in_state) X(mark_state)
// clang-format on

// What such a method is given.
constexpr std::uint32_t operand_of(const Instruction& instruction) {
    return instruction.op == Op::late_mark ? instruction.target : instruction.argument;
}

// Where an instruction that the matcher carries out sends the engine.
enum class Next : std::uint8_t { proceed, branch, ret, fail, suspend };

class Matcher;

// Carries out `hole`, in the code that recovers from errors.
class Holes {
public:
    virtual Next visit(Matcher& matcher, std::uint32_t site) = 0;
    // The first position from this one on that holds a patch, if any does.
    virtual std::size_t next_patch(std::size_t) const { return SIZE_MAX; }

protected:
    ~Holes() = default;
};

// A left-recursive rule that is being matched.
struct GrowthFrame {
    const Growth* growth;
    std::uint32_t position;
    std::uint32_t trail_height;
    Outcome seed;
    // Changes with the seed, so that outcomes that depend on the seed can be memoised.
    std::uint64_t generation;
    bool seed_was_read;
};

// The state of a match, and every instruction that is too rare or too long to be worth an engine's own
// version. The engines hold the rest: the interpreter and native code.
class Matcher : public MachineState {
public:
    Matcher(MemoryBudget& memory, StepBudget& steps, Stacks* shared_stacks = nullptr);

    // Prepares a match of `input` from `start`. `reader` is null for code that writes no marks.
    void begin(const MatchCode& code, std::string_view input, std::size_t start, std::uint64_t max_depth,
               TapeReader* reader, Holes* holes = nullptr);
    // These may follow `begin`, for a match that is a part of another. Regexes may look behind into the
    // `history`, which is that many bytes before the input.
    void set_history(std::size_t history) { history_ = history; }
    void adopt(PackedState state);
    // Follows `begin` or a suspension, for code that notes no misses. `input` starts with the input so far,
    // and may lie elsewhere. Unless it `is_whole`, the engine stops where it needs more, and `run` then goes
    // on there.
    void extend(std::string_view input, bool is_whole);
    bool is_suspended() const { return suspension.address != nullptr; }
    // The length of input below which going on would get nowhere, or would not repay its cost.
    std::size_t wanted_length() const { return wanted_length_; }
    // Hands the rest of the tape to the reader, after a match.
    void finish();

    const MatchCode& code() const { return *code_; }
    // Whether more input could have changed the outcome.
    bool saw_end() const { return bounds.saw_end || regexes_.saw_end || tokens_.saw_end; }
    std::size_t offset() const { return static_cast<std::size_t>(registers.position - bounds.begin); }
    std::size_t length() const { return static_cast<std::size_t>(bounds.end - bounds.begin); }
    // The farthest position at which a miss was noted, and the expectations noted there.
    std::size_t farthest() const { return static_cast<std::size_t>(bounds.farthest - bounds.begin); }
    std::span<const std::uint32_t> misses() const { return {misses_.data(), misses_.size()}; }
    // Whether the expectation failed there, even if a description stood for it.
    bool failed_at_farthest(std::uint32_t expectation) const {
        return failed_at_[expectation] == farthest() + 1;
    }
    // A miss there of an expectation that depends on a variable, with the text that this had.
    struct StateMiss {
        std::uint32_t expectation;
        Stacks::Id value;

        friend bool operator==(const StateMiss&, const StateMiss&) = default;
    };
    std::span<const StateMiss> state_misses() const { return {state_misses_.data(), state_misses_.size()}; }
    std::string_view text_of(StateMiss miss) const { return bindings_.stacks.top(miss.value); }
    bool stopped_at_farthest(std::uint32_t stop) const { return reached_[stop] == bounds.farthest; }
    struct Stop {
        // The pack of all variables there.
        Stacks::Id state;
        std::uint32_t stop;

        friend auto operator<=>(const Stop&, const Stop&) = default;
    };
    // In rising order.
    std::vector<Stop> stops_at_farthest() const;
    const Stacks& stacks() const { return bindings_.stacks; }

    // An error that the grammar recovered from, with a miss that led to it.
    struct Report {
        std::uint32_t offset;
        std::uint32_t expectation;
    };
    // In rising order. The entries at one offset are one error.
    std::span<const Report> reports() const { return {reports_.data(), reports_.size()}; }

    struct Opening {
        std::uint32_t enclosure;
        std::uint32_t offset;
    };
    // The innermost enclosure that was open there.
    std::optional<Opening> open_at_farthest() const {
        return open_for_ == bounds.farthest ? std::optional(open_) : std::nullopt;
    }

    // The state at a `hole` of code that writes no marks.
    struct Snapshot {
        struct Entry {
            const void* address;
            std::uint32_t position;
            std::uint32_t cells;
            std::uint32_t trail_height;
        };

        std::size_t size() const {
            return cells.size() + entries.size() + growth_frames.size() + bindings.trail.size();
        }

        std::uint32_t position;
        std::optional<std::uint32_t> quiet_position;
        std::vector<Cell> cells;
        std::vector<Entry> entries;
        std::vector<GrowthFrame> growth_frames;
        Bindings::Saved bindings;
    };
    // `moved` tells where each position will be when the snapshot is restored.
    Snapshot save(const std::function<std::uint32_t(std::uint32_t)>& moved) const;
    // Follows `begin`. The engine then goes on by failing, as the hole would have.
    void restore(const Snapshot& snapshot);
    bool was_restored() const { return registers.backtracks != backtracks_.data(); }
    // The distinct positions of the latest backtrack entries, latest first.
    std::vector<std::uint32_t> backtrack_offsets(std::size_t most) const;
    // Moves on without counting the bytes in between as read.
    void leap_to(std::uint32_t target);

    // streaming.cpp: what may be done with a suspended match of locating code.
    std::span<const Backtrack> entries() const { return {backtracks_.data(), registers.backtracks}; }
    // The first entry rejects the input, and so do those that were given up, which come next.
    std::size_t count_given_up() const;
    void give_up(std::size_t entry);
    // Counts the position as the farthest if it is in a span that a stop follows, however long that turns
    // out.
    void anticipate_stop();
    // Follows `begin` on the other's input. The engine then goes on as the other would after failing back to
    // the entry, if all before that were given up. Those before `intact` are here from the last call.
    void fail_into(const Matcher& other, std::size_t entry, std::size_t intact);
    // Takes the marks that are older than the entry off the tape. Past the last entry, that is all of them.
    void hand_over(std::size_t entry, TapeReader& reader);
    // The first offset that the match may still read, apart from looking behind.
    std::size_t earliest_needed() const;
    // Offsets then count from `count` bytes further on, which must be less than that.
    void let_go(std::size_t count);
    std::size_t dropped() const { return reinterpret_cast<std::uintptr_t>(bounds.begin) - bounds.origin; }
    // Follows `let_go`, and forgets the texts that no variable can have again.
    void collect_stacks(Stacks::Id& other_pack);
    // The cells and entries, which the work of `let_go`, `fail_into` and `checkpoint` grows with.
    std::size_t state_size() const;

    struct Checkpoint {
        Snapshot snapshot;
        const void* address;
        std::size_t dropped;
        std::size_t farthest;
        std::vector<std::uint32_t> tape_heights;
        std::vector<Mark> tape;
        std::vector<Mark> stored;
    };
    // Follows `let_go`. It holds until the next, and leaves out what explains a mismatch.
    Checkpoint checkpoint() const;
    // Follows `begin`.
    void return_to(const Checkpoint& checkpoint);

    // Each of these may throw LimitExceeded, and may move the stacks.
    void make_room();
    void check_steps();
#define PEGVM_METHOD(name) Next name(std::uint32_t argument);
    PEGVM_MATCHER_INSTRUCTIONS(PEGVM_METHOD)
#undef PEGVM_METHOD

private:
    // What is read again from its start after a suspension is tried at each new byte only up to this length.
    static constexpr std::size_t longest_read_again = 1024;
    // Room past the tape's limit for a leaf's second mark and a stop mark.
    static constexpr std::size_t tape_slack = 3;

    void grow_cells();
    void grow_backtracks();
    void make_tape_room();
    void set_limits();
    void flatten_marks();
    const std::uint8_t* regex_begin() const {
        return bounds.begin - history_;
    }
    std::int64_t from_origin(const std::uint8_t* position) const {
        return static_cast<std::int64_t>(reinterpret_cast<std::uintptr_t>(position) - bounds.origin);
    }
    // Null for a position that was let go.
    const std::uint8_t* position_at(std::int64_t number) const {
        const std::int64_t offset = number - from_origin(bounds.begin);
        return offset < 0 ? nullptr : bounds.begin + offset;
    }
    void push(Cell cell);
    void spend(std::int64_t steps);
    bool match_text(std::string_view text);
    Next unless_suspended(Next next);
    Next end_regex(const Automaton& automaton, const std::uint8_t* end);

    std::size_t next_patch(std::size_t from) const {
        return holes_ != nullptr ? holes_->next_patch(from) : SIZE_MAX;
    }
    bool match_again(Stacks::Id stack);
    bool match_slice(Stacks::Id stack, const Access& access);
    std::optional<std::size_t> number_within_input(const Access& access);
    bool take_characters(const Access& access);
    std::span<const Stacks::Id> values_of_stop(std::size_t at) const {
        return {&stops_in_state_[at + 1], code_->variables.size()};
    }
    void note_report(std::uint32_t expectation);
    void note_state_miss(std::uint32_t expectation, std::uint32_t variable);

    Mark store_marks_from(Mark* first);
    Next replay(const Outcome& outcome, bool with_marks);
    MemoKey memo_key(std::uint32_t routine, const std::uint8_t* position) const;
    bool has_state() const {
        return !code_->variables.empty();
    }
    GrowthFrame& growth_frame_at(const std::uint8_t* position);
    std::uint32_t work_done() const;
    void remember(std::uint32_t routine, const std::uint8_t* start, Outcome outcome);

    MemoryBudget& memory_;
    StepBudget& steps_;
    const MatchCode* code_ = nullptr;
    TapeReader* reader_ = nullptr;
    Holes* holes_ = nullptr;
    std::uint64_t max_depth_ = 0;
    Buffer<Cell> cells_;
    Buffer<Backtrack> backtracks_;
    Buffer<Mark> tape_;
    Buffer<Mark> stored_;
    RegexRunner regexes_;
    TokenCache tokens_;
    Pause pause_;
    std::size_t wanted_length_ = 0;
    std::size_t history_ = 0;

    Memo memo_;
    // Work that entries of the memo table stand for, which their callers would not repeat.
    std::int64_t work_saved_ = 0;
    // Routines under the entries before this began before a stream changed the tape or the offsets, so their
    // outcomes are not kept.
    std::size_t stale_entries_ = 0;
    Buffer<GrowthFrame> growth_frames_;
    std::uint64_t generations_ = 0;

    Bindings bindings_;
    Buffer<std::uint32_t> saved_heights_;
    Buffer<Stacks::Id> slice_;
    Buffer<StateMiss> state_misses_;
    Buffer<Report> reports_;

    Buffer<const std::uint8_t*> reached_;
    // For each stop at the farthest position, its number and then the value of each variable.
    Buffer<std::uint32_t> stops_in_state_;
    Buffer<std::uint32_t> misses_;
    // For each expectation, one more than the last position at which it was noted, and than the farthest
    // at which it failed.
    Buffer<std::uint32_t> noted_at_;
    Buffer<std::uint32_t> failed_at_;
    Opening open_{};
    const std::uint8_t* open_for_ = nullptr;
};

} // namespace pegvm::vm
