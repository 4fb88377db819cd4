#include "vm/support/budget.hpp"

#include <utility>

namespace pegvm::vm {

void StepBudget::check_cancelled() const {
    if (cancelled != nullptr && cancelled->load(std::memory_order_relaxed) && cancelled->exchange(false))
        throw LimitExceeded{Limit::cancelled};
    if (should_cancel != nullptr && (*should_cancel)())
        throw LimitExceeded{Limit::cancelled};
}

void StepBudget::exhausted() {
    check_cancelled();
    if (left + reserve < 0 && thorough_reserve > 0) {
        granted += thorough_reserve;
        reserve += std::exchange(thorough_reserve, 0);
        is_thorough = true;
    }
    if (left + reserve < 0)
        throw LimitExceeded{Limit::steps};
    grant(static_cast<std::uint64_t>(left + reserve));
}

} // namespace pegvm::vm
