#include "vm/ast/node_placer.hpp"

#include <utility>

namespace pegvm::vm {
namespace {

// A batch is small enough to stay in the first-level cache.
constexpr std::size_t marks_per_batch = 1024;

} // namespace

NodePlacer::NodePlacer(MemoryBudget& memory, StepBudget& steps, TapeReader& next)
    : next_(next), held_(memory), openings_(memory), walker_(memory, &steps) {}

void NodePlacer::begin(const AstCode& code) {
    code_ = &code;
    has_begun_ = false;
    held_.clear();
    openings_.clear();
}

[[gnu::always_inline]] inline void NodePlacer::take_single(Mark mark, AstOp op) {
    const auto index = static_cast<std::uint32_t>(held_.size());
    held_.push_back({mark.tag, anchor_});
    if (op == AstOp::open)
        openings_.push_back({index, mark.position});
    else if (op == AstOp::reopen)
        openings_.push_back({index, openings_.empty() ? anchor_ : openings_.back().position});
    else if (pops_frame(op) && !openings_.empty())
        openings_.pop_back();
}

[[gnu::always_inline]] inline void NodePlacer::take_leaf(Mark start, Mark end, AstOp op) {
    if (start.position == end.position) {
        start.position = end.position = anchor_;
    } else {
        for (std::size_t index = held_.size(); !openings_.empty(); openings_.pop_back())
            while (index > openings_.back().index)
                held_[--index].position = openings_.back().position;
        anchor_ = end.position;
    }
    if (op != AstOp::token_end) {
        held_.push_back(start);
        held_.push_back(end);
    }
    if (held_.size() >= marks_per_batch && openings_.empty())
        flush();
}

void NodePlacer::read(const Mark* marks, const Mark* stored) {
    const AstInstruction* const actions = code_->instructions.data();
    walker_.walk(marks, stored, [&](Mark mark, const Mark*& rest) {
        if (!std::exchange(has_begun_, true))
            anchor_ = mark.position;
        if (const AstOp op = actions[mark.tag].op; takes_leaf(op))
            take_leaf(mark, *rest++, op);
        else
            take_single(mark, op);
    });
}

void NodePlacer::flush() {
    held_.push_back({stop_tag, 0});
    next_.read(held_.data(), nullptr);
    held_.clear();
}

} // namespace pegvm::vm
