#pragma once

#include "vm/ast/code.hpp"
#include "vm/tape/walker.hpp"

namespace pegvm::vm {

// Where trivia follows tokens, the matcher writes a mark after the trivia. This passes the tape on with each
// mark where the concrete tree has it: at the last token's end, or else at the start of the innermost node
// that has the next token as its first. So marks wait here until that token is known.
class NodePlacer final : public TapeReader {
public:
    NodePlacer(MemoryBudget& memory, StepBudget& steps, TapeReader& next);

    void begin(const AstCode& code);
    void read(const Mark* marks, const Mark* stored) override;
    // Passes on the marks that are held. Call it at the tape's end.
    void flush();

private:
    // A frame that was pushed since the last token, and is not yet popped.
    struct Opening {
        std::uint32_t index;
        std::uint32_t position;
    };

    void take_single(Mark mark, AstOp op);
    void take_leaf(Mark start, Mark end, AstOp op);

    TapeReader& next_;
    const AstCode* code_ = nullptr;
    // The last token's end, and before any token the first mark's position.
    std::uint32_t anchor_ = 0;
    bool has_begun_ = false;
    Buffer<Mark> held_;
    Buffer<Opening> openings_;
    TapeWalker walker_;
};

} // namespace pegvm::vm
