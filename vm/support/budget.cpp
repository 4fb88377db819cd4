#include "vm/support/budget.hpp"

#include <algorithm>

namespace pegvm::vm {

void StepBudget::grant(std::uint64_t steps) {
    left = static_cast<std::int64_t>(std::min<std::uint64_t>(steps, INT64_MAX / 4));
    reserve = 0;
}

void StepBudget::exhausted() {
    throw LimitExceeded{Limit::steps};
}

} // namespace pegvm::vm
