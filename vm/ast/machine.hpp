#pragma once

#include "pegvm/options.hpp"
#include "vm/ast/child_labels.hpp"
#include "vm/ast/code.hpp"
#include "vm/ast/node_placer.hpp"
#include "vm/ast/workspace.hpp"
#include "vm/tape/mark.hpp"
#include "vm/text/position_index.hpp"

namespace pegvm::vm {

// Why an expression could not be evaluated.
struct AstFailure {
    std::string message;
    std::string rule;
    // The node's start if it is known, else its end.
    std::uint32_t offset = 0;
    // The expression chose the offset, so its message is about the input and not about the rule.
    bool is_placed = false;
};

// Builds a value by running the action of each mark on the tape.
//
// The reader and `finish` throw LimitExceeded, InvalidProgram and std::bad_alloc; after that, call `begin`.
class AstMachine final : private TapeReader {
public:
    AstMachine(MemoryBudget& memory, StepBudget& steps);

    // Ends the life of earlier values, and returns the reader for the tape. The code must be verified. Both
    // the code and the input must outlive the new values.
    TapeReader& begin(const AstCode& code, std::string_view input, const Counting& counting,
                      bool has_errors = false);
    // The root's value, which is null if the root is skipped, or nothing after a failure. Every number in the
    // value is finite. A value whose shared parts would make it too long to write exceeds the step limit
    // instead.
    std::optional<Value> finish();
    const AstFailure& failure() const { return failure_; }

private:
    struct Frame {
        std::uint32_t start;
        std::uint32_t height;
    };
    // A splice mark whose stored run is being read.
    struct Splice {
        const Mark* mark;
    };
    // A place in the code and in the input, for messages.
    struct Site {
        const AstInstruction* instruction;
        std::uint32_t offset;
    };
    // The node whose action is running.
    struct Node {
        std::uint32_t start;
        std::uint32_t end;
        Value* children;
        // Where the children end and the action's own values begin.
        Value* locals;
        // The arrays that `children` and `slots` gave, or null. A loop may ask for them many times.
        Value child_array;
        Value slot_array;
    };

    // After a failure, this ignores the rest of the tape.
    void read(const Mark* marks, const Mark* stored) override;
    void run(const Mark* mark, const Mark* stored);
    Value* grow_stack(Value* top);
    Frame* grow_frames(Frame* top);
    Value position(std::uint32_t offset) const;
    Value text_of(std::string_view piece);
    Value collect(const Value* first, const Value* last);
    Value collect_pairs(const Value* first, const Value* last);
    Value collect_slots();
    std::span<const Value> children() const { return {node_.children, node_.locals}; }
    // These methods ignore skipped children, and take the children that have either of the two labels.
    bool is_labelled(std::size_t child, std::uint32_t label, std::uint32_t other) const;
    std::size_t count_labelled(std::uint32_t label, std::uint32_t other);
    Value collect_labelled(std::uint32_t label, std::uint32_t other);
    // Returns an index past the last child if no child has the label.
    std::uint32_t first_labelled(std::uint32_t label);
    bool search(const Automaton& regex, Value subject);
    Value read_rare_number(std::string_view text, Site site);
    Value traced(Value result, Site site);
    void audit(Value root);
    void note_start();
    std::uint32_t child_start(std::uint32_t index) const;
    std::optional<std::uint32_t> offset_of(std::int64_t position) const;
    void fail(std::string message, std::optional<std::int64_t> position = std::nullopt);

    Workspace workspace_;
    const AstCode* code_ = nullptr;
    std::string_view input_;
    // The input is bytes, and may have some that are not ASCII.
    bool may_need_widening_ = false;
    bool uses_index_ = false;
    std::int64_t first_position_ = 0;
    PositionIndex index_;
    RegexRunner regexes_;

    Buffer<Value> stack_;
    // While the top of the stack is at or below this limit, the code's headroom is free.
    Value* stack_limit_ = nullptr;
    Buffer<Frame> frames_;
    Frame* frames_limit_ = nullptr;
    Buffer<Splice> splices_;
    // Where the node of each value on the stack starts, if the code notes that.
    Buffer<std::uint32_t> starts_;
    ChildLabels labels_;
    Node node_{};
    NodePlacer placer_;

    // Set when the root may hold a number that is not finite, or the same value many times over.
    bool needs_audit_ = false;
    // Where the numbers that are not finite were made. Each such number carries its index here, plus one, as
    // its note.
    Buffer<Site> non_finite_sites_;
    // The current place, which is set before any operation that can fail.
    Site site_{};
    bool failed_ = false;
    AstFailure failure_;
};

} // namespace pegvm::vm
