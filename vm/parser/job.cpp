#include "vm/parser/job.hpp"

#include <utility>

namespace pegvm::vm {

void Job::pass_to(std::size_t offset) {
    const std::size_t count = offset - std::exchange(offset_, offset);
    bytes_passed_ += count;
    if (options.limits.max_steps == 0)
        debt_ = left_of(debt_, default_steps.per_byte * count);
    fast_debt_ = left_of(fast_debt_, fast_steps.per_byte * count);
    // Going back sooner would waste the fast steps again and again on input that needs thorough code.
    is_thorough_ = is_thorough_ && fast_debt_ > 0;
}

Result Job::exceeded(Limit limit, Locator locator, std::size_t offset) const {
    const auto reached = [&](Error::Kind kind, const char* what, std::uint64_t amount, const char* unit) {
        return failure(Status::limit_reached,
                       locator.error(kind, offset, what + std::to_string(amount) + unit));
    };
    switch (limit) {
    case Limit::depth:
        return reached(Error::Kind::depth_limit, "the nesting is deeper than ", options.limits.max_depth,
                       " rule calls");
    case Limit::steps:
        return reached(Error::Kind::step_limit, "the parse takes more than ", max_steps(), " steps");
    case Limit::memory:
        return reached(Error::Kind::memory_limit, "the parse needs more than ", max_memory(),
                       " bytes of memory");
    case Limit::cancelled: break;
    }
    return failure(Status::cancelled,
                   locator.error(Error::Kind::cancelled, offset, "the parse was cancelled"));
}

Result Job::result_of_exception(Locator locator, std::size_t start, std::size_t reached) const {
    try {
        throw;
    } catch (const LimitExceeded& thrown) {
        return exceeded(thrown.limit, locator, reached);
    } catch (const std::bad_alloc&) {
        return failure(Status::limit_reached,
                       locator.error(Error::Kind::memory_limit, start, "out of memory"));
    } catch (const InvalidProgram& invalid) {
        return failure(Status::rejected, locator.error(Error::Kind::grammar, start, invalid.what()));
    }
}

} // namespace pegvm::vm
