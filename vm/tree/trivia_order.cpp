#include "vm/tree/trivia_order.hpp"

namespace pegvm::vm {

TapeReader& TriviaOrder::begin(const TreeCode& code) {
    code_ = &code;
    has_begun_ = false;
    gap_.clear();
    held_.clear();
    ordered_.clear();
    return *this;
}

void TriviaOrder::hold(Mark mark, const TreeAction& action) {
    const bool in_trivia = (action.flags & TreeAction::in_trivia) != 0;
    std::int32_t depth = gap_.empty() ? 0 : gap_.back().depth;
    gap_lowest_ = gap_.empty() ? 0 : std::min(gap_lowest_, depth);
    // A node that extends a fold from before the gap has the last token in it, as if it had been open.
    const bool began_earlier = action.op == TreeOp::reopen && depth == gap_lowest_;
    if (!in_trivia && !began_earlier && !action.takes_leaf())
        depth += action.op == TreeOp::open || action.op == TreeOp::reopen ? 1 : -1;
    gap_.push_back({mark, depth, in_trivia, false});
}

void TriviaOrder::release_gap() {
    std::int32_t lowest = INT32_MAX;
    for (Entry* entry = gap_.end(); entry != gap_.begin();) {
        --entry;
        entry->is_lowest = entry->depth < lowest;
        lowest = std::min(lowest, entry->depth);
    }
    for (const Entry& entry : gap_) {
        (entry.in_trivia ? held_ : ordered_).push_back(entry.mark);
        if (entry.is_lowest) {
            for (const Mark mark : held_)
                ordered_.push_back(mark);
            held_.clear();
        }
    }
    gap_.clear();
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
        has_begun_ = has_begun_ || !in_trivia;
        if (!in_trivia && second != nullptr && second->position > mark.position)
            release_gap();
        if (in_trivia ? has_begun_ : !gap_.empty()) {
            hold(mark, action);
            if (second != nullptr)
                hold(*second, action);
            return;
        }
        ordered_.push_back(mark);
        if (second != nullptr)
            ordered_.push_back(*second);
        if (ordered_.size() >= batch_size)
            pass_on();
    });
}

void TriviaOrder::finish() {
    release_gap();
    pass_on();
}

} // namespace pegvm::vm
