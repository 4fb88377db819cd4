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
        : next_(next), walker_(memory), runs_(memory), held_(memory), ordered_(memory) {}

    TapeReader& begin(const TreeCode& code);
    void finish();

private:
    // Trivia that is to go in at one place: after the latest mark that left no more than `depth` frames open.
    struct Run {
        std::int32_t depth;
        std::size_t place;
        std::size_t first_held;
    };

    void read(const Mark* marks, const Mark* stored) override;
    void hold(Mark mark, const Mark* second, TreeOp op);
    void follow_depth(const TreeAction& action);
    void release_gap();
    void pass_on();

    TapeReader& next_;
    const TreeCode* code_ = nullptr;
    TapeWalker walker_;
    bool has_begun_ = false;
    // The depth of open frames, relative to the start of the gap. The gap runs from some trivia up to the
    // next token.
    std::int32_t depth_ = 0;
    // The runs of trivia in the gap, each deeper than the one before.
    Buffer<Run> runs_;
    Buffer<Mark> held_;
    Buffer<Mark> ordered_;
};

} // namespace pegvm::vm
