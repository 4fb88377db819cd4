#include "vm/support/budget.hpp"

namespace pegvm::vm {

void StepBudget::exhausted() {
    throw LimitExceeded{Limit::steps};
}

} // namespace pegvm::vm
