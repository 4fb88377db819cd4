#pragma once

#include "vm/tape/walker.hpp"
#include "vm/tree/tree.hpp"

#include <pegvm/tree.hpp>

namespace pegvm::vm {

// Builds the concrete syntax tree from the tape.
class TreeBuilder final : public TapeReader {
public:
    explicit TreeBuilder(MemoryBudget& budget);

    void begin(const TreeCode& code, std::string_view input);
    void read(const Mark* marks, const Mark* stored) override;
    // The root, after a match of `length` bytes.
    Node finish(std::uint32_t length);

private:
    struct Frame {
        std::uint32_t pos;
        // Where the node's children begin in `pending_`.
        std::uint32_t first_pending;
        // Where its descendants begin in the tree.
        std::uint32_t first_settled;
    };

    bool is_trivia(const NodeRecord& node) const { return tree_.code->kinds[node.kind].trivia; }
    Frame pop_frame();
    void add(const NodeRecord& node);
    void add_leaf(std::uint32_t kind, std::uint32_t pos, std::uint32_t end);
    void close(std::uint32_t kind, std::uint32_t end);
    void drop(std::uint32_t role);
    void close_before_trivia(std::uint32_t kind, const Frame& frame);
    std::size_t before_trivia(std::size_t from, std::size_t floor) const;
    void place_if_empty(std::size_t first_settled);
    void replace_pending(std::size_t first, std::size_t count, const NodeRecord* nodes,
                         std::size_t new_count);
    NodeRecord make_parent(std::uint32_t kind, std::uint32_t pos, std::uint32_t end,
                           std::size_t first_pending, std::size_t count);
    std::uint32_t settle(const NodeRecord* siblings, std::size_t count);

    Tree tree_;
    Buffer<Frame> frames_;
    // Finished nodes whose parent is still open.
    Buffer<NodeRecord> pending_;
    TapeWalker walker_;
};

} // namespace pegvm::vm
