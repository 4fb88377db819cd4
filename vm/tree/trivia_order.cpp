#include "vm/tree/trivia_order.hpp"

namespace pegvm::vm {

TapeReader& TriviaOrder::begin(const TreeCode& code) {
    code_ = &code;
    has_begun_ = false;
    depth_ = 0;
    runs_.clear();
    held_.clear();
    ordered_.clear();
    return *this;
}

[[gnu::always_inline]] inline void TriviaOrder::hold(Mark mark, const Mark* second, TreeOp op) {
    // Most trivia is empty, and would make no node.
    if (op == TreeOp::trivia_leaf && second->position == mark.position)
        return;
    if (op == TreeOp::trivia_close && !held_.empty() && held_.back().position == mark.position &&
        code_->actions[held_.back().tag].op == TreeOp::open) {
        held_.pop_back();
        if (runs_.back().first_held == held_.size())
            runs_.pop_back();
        return;
    }
    if (runs_.empty())
        depth_ = 0;
    if (runs_.empty() || runs_.back().depth < depth_)
        runs_.push_back({depth_, ordered_.size(), held_.size()});
    held_.push_back(mark);
    if (second != nullptr)
        held_.push_back(*second);
}

[[gnu::always_inline]] inline void TriviaOrder::follow_depth(const TreeAction& action) {
    // A node that extends a fold from before the gap contains the last token, so it is treated as if it had
    // been open all along.
    const bool began_earlier = action.op == TreeOp::reopen && depth_ == runs_[0].depth;
    if (!began_earlier && !action.takes_leaf())
        depth_ += action.op == TreeOp::open || action.op == TreeOp::reopen ? 1 : -1;
    while (runs_.size() > 1 && runs_[runs_.size() - 2].depth >= depth_)
        runs_.pop_back();
    if (Run& run = runs_.back(); run.depth >= depth_)
        run = {depth_, ordered_.size(), run.first_held};
}

[[gnu::always_inline]] inline void TriviaOrder::release_gap() {
    std::size_t from = ordered_.size(), held = held_.size();
    ordered_.resize(from + held);
    Mark* const marks = ordered_.data();
    for (; !runs_.empty(); runs_.pop_back()) {
        for (; from > runs_.back().place; --from)
            marks[from + held - 1] = marks[from - 1];
        for (; held > runs_.back().first_held; --held)
            marks[from + held - 1] = held_[held - 1];
    }
    held_.clear();
}

void TriviaOrder::pass_on() {
    ordered_.push_back({stop_tag, 0});
    next_.read(ordered_.data(), nullptr);
    ordered_.clear();
}

void TriviaOrder::read(const Mark* marks, const Mark* stored) {
    constexpr std::size_t batch_size = 1024;
    walker_.walk(marks, stored, [&](Mark mark, const Mark*& rest) {
        const TreeAction& action = code_->actions[mark.tag];
        const bool in_trivia = (action.flags & TreeAction::in_trivia) != 0;
        const Mark* const second = action.takes_leaf() ? rest++ : nullptr;
        if (in_trivia && has_begun_)
            return hold(mark, second, action.op);
        has_begun_ = !in_trivia;
        if (!runs_.empty() && second != nullptr && second->position > mark.position)
            release_gap();
        ordered_.push_back(mark);
        if (second != nullptr)
            ordered_.push_back(*second);
        if (!runs_.empty())
            follow_depth(action);
        else if (ordered_.size() >= batch_size)
            pass_on();
    });
}

void TriviaOrder::finish() {
    release_gap();
    pass_on();
}

} // namespace pegvm::vm
