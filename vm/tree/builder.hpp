#pragma once

#include "vm/support/buffer.hpp"
#include "vm/tree/tree.hpp"
#include "vm/tree/trivia_order.hpp"

#include <optional>

namespace pegvm::vm {

// Builds the concrete syntax tree from the tape. Each record is written once, where it stays.
class TreeBuilder final : private TapeReader {
public:
    explicit TreeBuilder(MemoryBudget& budget);

    // Ends the life of earlier nodes. The code must be verified. Gives the reader for the tape.
    TapeReader& begin(const TreeCode& code, std::string_view input, Alphabet alphabet,
                      const Origin* origin = nullptr);
    // The root, after a match of `length` bytes. The root of a selected match leaves out the trivia after the
    // match.
    Node finish(std::uint32_t length);

private:
    struct Frame {
        std::uint32_t pos;
        // The index of the node's first record.
        std::uint32_t first;
    };
    // What the loop keeps in registers.
    struct Top {
        NodeRecord* records;
        std::uint32_t count;
        Frame* frame;
        // The frame of the last node that is not trivia.
        Frame last;
        // The end of the last token that is not empty.
        std::uint32_t token_end;
    };
    // The latest node that may be the root of a shaped tree.
    struct Candidate {
        NodeRecord record;
        bool is_made;
        bool is_token;
        // The number of records that its children take.
        std::uint32_t count;
    };

    void read(const Mark* marks, const Mark* stored) override;
    template <bool trivia_follows>
    void run(const Mark* mark, const Mark* stored);
    template <bool trivia_follows>
    NodeRecord span_of(Top& top, Frame frame, std::uint32_t tag, std::uint32_t end);
    template <bool trivia_follows>
    void add_leaf(Top& top, const TreeAction& action, std::uint32_t pos, std::uint32_t end);
    template <bool trivia_follows>
    void close_shaped(Top& top, const TreeAction& action, std::uint32_t end);
    static bool collapses(const Top& top, const TreeAction& action, Frame frame, const NodeRecord& record);
    static void add(Top& top, Frame frame, NodeRecord record);
    Frame pop_frame(Top& top) const;
    std::uint32_t place_of_empty(Top top, std::uint32_t pos);
    Top with_room(Top top);
    void drop_trailing_trivia();
    void take_in_all(std::uint32_t length);

    Tree tree_;
    Buffer<NodeLabel> labels_;
    Buffer<NodeRecord> records_;
    // The first frame belongs to no node.
    Buffer<Frame> frames_;
    // Where to go on after each stored run that is being read.
    Buffer<const Mark*> resumptions_;
    Top top_{};
    std::optional<std::uint32_t> first_pos_;
    std::optional<Candidate> candidate_;
    TriviaOrder trivia_order_;
};

} // namespace pegvm::vm
