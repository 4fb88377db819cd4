#pragma once

#include "vm/tape/walker.hpp"
#include "vm/tree/code.hpp"

namespace pegvm::vm {

// Trivia is matched right after a token, but belongs to the innermost node that has the tokens on both its
// sides. This holds its marks back until the nodes that end with that token, and any empty ones after it, are
// closed.
class TriviaOrder final : private TapeReader {
public:
    TriviaOrder(MemoryBudget& memory, TapeReader& next)
        : next_(next), walker_(memory), gap_(memory), held_(memory), ordered_(memory) {}

    TapeReader& begin(const TreeCode& code);
    void finish();

private:
    struct Entry {
        Mark mark;
        // The frames that are open after it, counted from the gap's start.
        std::int32_t depth;
        bool in_trivia;
        // Every later entry is deeper.
        bool is_lowest;
    };

    void read(const Mark* marks, const Mark* stored) override;
    void hold(Mark mark, const TreeAction& action);
    void release_gap();
    void pass_on();

    TapeReader& next_;
    const TreeCode* code_ = nullptr;
    TapeWalker walker_;
    bool has_begun_ = false;
    // The marks from some trivia up to the next token.
    Buffer<Entry> gap_;
    std::int32_t gap_lowest_ = 0;
    Buffer<Mark> held_;
    Buffer<Mark> ordered_;
};

} // namespace pegvm::vm
