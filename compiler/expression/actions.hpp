#pragma once

#include "compiler/ir/node_type.hpp"
#include "vm/text/alphabet.hpp"

#include <map>
#include <optional>

namespace pegvm::vm {
struct AstCode;
}

namespace pegvm::compiler {

// What making a node's value reads. Whatever it does not read is not recorded.
struct Usage {
    // `pos` or `raw`.
    bool start = false;
    // `end` or `raw`.
    bool end = false;
    // The children as a whole, or at an index that is not a constant.
    bool all_children = false;
    // The constant indexes read, sorted.
    std::vector<std::uint32_t> slots;
    // For each of those, the one member of the child that is read. It is empty if more is.
    std::map<std::uint32_t, std::string> members;
    // The value is exactly this child's, so the node needs no action when the child is never skipped.
    std::optional<std::uint32_t> forwards;
    // The value is an array of exactly two values, ["push", [[]], key, value].
    bool makes_pair = false;
    // The value is exactly ["fromEntries", ["$", "/children"]].
    bool collects_pairs = false;
    bool throws = false;
    // The expression may throw an error that is placed at the start of a child.
    bool blames_child = false;
};

Usage usage_of(const NodeType& type);

// How a node reaches the AST machine.
struct Layout {
    enum class Opening : std::uint8_t {
        // One mark, at the node's end. Its start is unknown.
        none,
        // An `open` or `reopen` action pushed a frame, with the start and the height of the value stack.
        frame,
        // A leaf's two marks.
        leaf,
    };
    enum class Slot : std::uint8_t {
        // Nothing is on the stack, because no expression reads the child.
        unread,
        // Nothing is on the stack, because the child is always skipped.
        skipped,
        // A value is on the stack.
        value,
        // A value or the skipped marker is on the stack.
        value_or_skipped,
        // The one member of the value that is read is on the stack in its place.
        member,
    };

    Opening opening = Opening::none;
    // The children when their number is fixed. Otherwise they are all the values above the frame.
    std::optional<std::vector<Slot>> slots;
    // Without `slots`: whether the skipped marker can be among the children.
    bool may_hold_skipped = false;
    // Labels may have named some of the children.
    bool has_labels = false;
    // There may be no child, and the canonical node then has `raw`.
    bool may_be_leaf = false;
    // For `makes_pair`: leave the key and the value on the stack instead of an array.
    bool yields_pair = false;
    // For `collects_pairs`: each child left a key and a value.
    bool holds_pairs = false;
    // Keep the node's start beside its value, for a parent that may throw there.
    bool notes_start = false;

    friend auto operator<=>(const Layout&, const Layout&) = default;
};

// Compiles the actions that the tape's marks name. Each method returns the tag to write on the tape.
class ActionBuilder {
public:
    explicit ActionBuilder(vm::Alphabet alphabet = {});
    ~ActionBuilder();

    // Pushes a frame at the mark's position.
    std::uint32_t open();
    // Pushes a copy of the top frame, so that a new node adopts what has been built since that frame was
    // opened.
    std::uint32_t reopen();
    // Pops the top frame and leaves the values.
    std::uint32_t drop();
    // Pops the top frame with its values.
    std::uint32_t discard();
    // Pops the top frame, and gives its values the label.
    std::uint32_t label(std::uint32_t id);
    // Pushes the skipped marker.
    std::uint32_t skip();
    // A leaf with no value, which only shows where a token is.
    std::uint32_t token_end();
    // Replaces the node's children with its value (the skipped marker for a skipped type), and pops its frame
    // if it has one. Gives nothing when the stack is already as it should be.
    std::optional<std::uint32_t> close(const NodeType& type, const Layout& layout);

    vm::AstCode finish();

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace pegvm::compiler
