#include "vm/ast/node_placer.hpp"

#include <utility>

namespace pegvm::vm {
namespace {

// Few enough to stay in the first-level cache.
constexpr std::size_t marks_per_batch = 1024;

} // namespace

NodePlacer::NodePlacer(MemoryBudget& memory, StepBudget& steps, TapeReader& next)
    : steps_(steps), next_(next), held_(memory), openings_(memory), resume_(memory) {}

void NodePlacer::begin(const AstCode& code) {
    code_ = &code;
    has_begun_ = false;
    held_.clear();
    openings_.clear();
    resume_.clear();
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
    for (;;) {
        const Mark mark = *marks++;
        if (mark.tag >= first_free_tag) {
            if (!std::exchange(has_begun_, true))
                anchor_ = mark.position;
            if (const AstOp op = actions[mark.tag].op; takes_leaf(op))
                take_leaf(mark, *marks++, op);
            else
                take_single(mark, op);
        } else if (mark.tag == splice_tag) {
            steps_.spend(1);
            resume_.push_back(marks);
            marks = stored + mark.position;
        } else if (resume_.empty()) {
            return;
        } else {
            marks = resume_.back();
            resume_.pop_back();
        }
    }
}

void NodePlacer::flush() {
    held_.push_back({stop_tag, 0});
    next_.read(held_.data(), nullptr);
    held_.clear();
}

} // namespace pegvm::vm
