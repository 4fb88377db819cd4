#include "vm/parser/allowance.hpp"

namespace pegvm::vm {

Result Allowance::exceeded(Limit limit, Locator locator, std::size_t offset) const {
    const auto reached = [&](Error::Kind kind, const char* what, std::uint64_t amount, const char* unit) {
        return failure(Status::limit_reached,
                       locator.error(kind, offset, what + std::to_string(amount) + unit));
    };
    switch (limit) {
    case Limit::depth:
        return reached(Error::Kind::depth_limit, "the nesting is deeper than ", limits_.max_depth,
                       " rule calls");
    case Limit::steps:
        return reached(Error::Kind::step_limit, "the parse takes more than ", steps(), " steps");
    case Limit::memory:
        return reached(Error::Kind::memory_limit, "the parse needs more than ", memory(), " bytes of memory");
    case Limit::cancelled: break;
    }
    return failure(Status::cancelled,
                   locator.error(Error::Kind::cancelled, offset, "the parse was cancelled"));
}

Result result_of_exception(const Allowance& allowance, Locator locator, std::size_t start,
                           std::size_t reached) {
    try {
        throw;
    } catch (const LimitExceeded& exceeded) {
        return allowance.exceeded(exceeded.limit, locator, reached);
    } catch (const std::bad_alloc&) {
        return failure(Status::limit_reached,
                       locator.error(Error::Kind::memory_limit, start, "out of memory"));
    } catch (const InvalidProgram& invalid) {
        return failure(Status::rejected, locator.error(Error::Kind::grammar, start, invalid.what()));
    }
}

} // namespace pegvm::vm
