#pragma once

#include "vm/support/buffer.hpp"
#include "vm/tape/mark.hpp"

namespace pegvm::vm {

// Goes through a run of marks in order, with each stored run in the place of its splice.
class TapeWalker {
public:
    // Each splice costs one of `steps`, for a reader whose memory does not bound its work.
    explicit TapeWalker(MemoryBudget& memory, StepBudget* steps = nullptr) : steps_(steps), resume_(memory) {}

    // Calls `take(mark, rest)`, which moves `rest` on if it also takes a leaf's second mark.
    template <class Take>
    void walk(const Mark* marks, const Mark* stored, const Take& take) {
        resume_.clear();
        for (;;) {
            const Mark mark = *marks++;
            if (mark.tag >= first_free_tag) {
                take(mark, marks);
            } else if (mark.tag == splice_tag) {
                if (steps_ != nullptr)
                    steps_->spend(1);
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

private:
    StepBudget* steps_;
    // Where to go on after each stored run that is being read.
    Buffer<const Mark*> resume_;
};

} // namespace pegvm::vm
