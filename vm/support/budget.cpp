#include "vm/support/budget.hpp"

#include <algorithm>

namespace pegvm::vm {
namespace {

// A millisecond or so.
constexpr std::int64_t slice = 1 << 16;

} // namespace

void StepBudget::grant(std::uint64_t steps) {
    const auto total = static_cast<std::int64_t>(std::min<std::uint64_t>(steps, INT64_MAX / 4));
    left = std::min(total, slice);
    reserve = total - left;
}

void StepBudget::check_cancelled() const {
    if (cancelled != nullptr && cancelled->load(std::memory_order_relaxed) && cancelled->exchange(false))
        throw LimitExceeded{Limit::cancelled};
    if (should_cancel != nullptr && (*should_cancel)())
        throw LimitExceeded{Limit::cancelled};
}

void StepBudget::exhausted() {
    check_cancelled();
    if (left + reserve < 0)
        throw LimitExceeded{Limit::steps};
    grant(static_cast<std::uint64_t>(left + reserve));
}

} // namespace pegvm::vm
