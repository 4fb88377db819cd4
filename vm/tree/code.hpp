#pragma once

#include "vm/tape/mark.hpp"

#include <pegvm/tree.hpp>

#include <compare>
#include <string>
#include <vector>

namespace pegvm::vm {

struct Name {
    std::string text;
    NameId id{};

    static Name of(std::string_view text) { return {std::string(text), name_id(text)}; }
    friend auto operator<=>(const Name&, const Name&) = default;
};

struct NodeKind {
    struct Slot {
        Name label;
        // A child with no role fills it.
        bool is_required = false;

        friend auto operator<=>(const Slot&, const Slot&) = default;
    };

    std::string type;
    // The node is a terminal if it has no children.
    bool has_raw = false;
    bool trivia = false;
    // Made by recovery.
    bool error = false;
    // For an operator's node, its level from 1 on.
    std::uint32_t level = 0;
    // It carries no meaning: spaces and comments that are not trivia, or an Error for mere punctuation.
    bool incidental = false;
    // The places of its children, up to the last that has a label.
    std::vector<Slot> slots;

    friend auto operator<=>(const NodeKind&, const NodeKind&) = default;
};

// What a mark asks of the tree's builder. A *frame* is where a node that is still open began.
// clang-format off
#define PEGVM_TREE_OPS(X) \
    /* The tape's own two tags. */ \
    X(stop) X(splice) \
    /* Pushes `opens` frames; a copy of the top one; or that of the last node, which becomes a first child. */ \
    X(open) X(reopen) X(resume) \
    /* Pops a frame, and makes a node of all since; or makes none. */ \
    X(close) X(drop) \
    /* Makes a parent for the last node alone. */ \
    X(wrap) \
    /* After pushing `opens` frames, makes a node with no children: of two marks, of the last `length` */ \
    /* bytes, or of the last character. */ \
    X(leaf) X(fixed) X(character) \
    /* The same, and then `close`, with the tag `outer`. */ \
    X(leaf_close) X(fixed_close) X(character_close) \
    /* Gives the role in `tag` to the last node; or pops a frame, and gives it to those since with none. */ \
    X(role) X(drop_role) \
    /* As `leaf`, for a token that is left out. */ \
    X(token) \
    /* As `close`, but as the flags say. */ \
    X(close_shaped) \
    /* As `leaf` and `close`, but an empty one is left out. */ \
    X(trivia_leaf) X(trivia_close)
// clang-format on

enum class TreeOp : std::uint8_t {
#define PEGVM_ENUMERATOR(name) name,
    PEGVM_TREE_OPS(PEGVM_ENUMERATOR)
#undef PEGVM_ENUMERATOR
};

struct TreeAction {
    static constexpr std::uint8_t most_opens = 4;
    // Flags for the node. With `dissolves` it is not made. With `collapses` it is not made if its only child
    // has the same span. With `may_be_root` it may turn out to be the root. With `in_trivia` it is inside
    // trivia. With `is_token` it is a token, so as the root it gets a parent if there are other nodes beside
    // it.
    static constexpr std::uint8_t dissolves = 1, collapses = 2, may_be_root = 4, in_trivia = 8, is_token = 16;

    TreeOp op = TreeOp::stop;
    std::uint8_t opens = 0;
    std::uint8_t flags = 0;
    // As in a NodeRecord.
    std::uint32_t tag = 0;
    std::uint32_t outer = 0;
    std::uint32_t length = 0;

    bool takes_leaf() const {
        return op == TreeOp::leaf || op == TreeOp::leaf_close || op == TreeOp::token ||
               op == TreeOp::trivia_leaf;
    }

    friend auto operator<=>(const TreeAction&, const TreeAction&) = default;
};

// What the tags of a tree's tape mean.
struct TreeCode {
    struct Label {
        std::uint32_t kind;
        // The next label in the table is that of the node's only child.
        bool wraps;
    };

    // The first kind is for a root that the start rule did not make.
    std::vector<NodeKind> kinds;
    // One label for each kind, in order, and then the labels of the chains.
    std::vector<Label> labels;
    // The actions, indexed by the tape's tag.
    std::vector<TreeAction> actions{{TreeOp::stop}, {TreeOp::splice}};
    // Trivia is matched after each token, so a node's closing mark may lie past its end.
    bool trivia_follows_tokens = false;
    bool keeps_trivia = false;
    // If a grammar's labels may name children in any place, they are roles, and this has them by number.
    std::vector<Name> role_labels;

    bool knows(std::uint32_t tag, bool leaf) const {
        return tag >= first_free_tag && tag < actions.size() && actions[tag].takes_leaf() == leaf;
    }
};

// Throws InvalidProgram unless each index is in range.
void verify(const TreeCode& code);

} // namespace pegvm::vm
