#pragma once

#include "vm/errors/locator.hpp"
#include "vm/support/budget.hpp"

#include <pegvm/parser.hpp>

#include <algorithm>

namespace pegvm::vm {

// What the limits come to for a text of some size.
class Allowance {
public:
    Allowance(const Limits& limits, std::size_t size) : limits_(limits), size_(size) {}

    std::uint64_t steps() const {
        return limits_.max_steps != 0 ? limits_.max_steps : base_steps + steps_per_byte * size_;
    }
    // A run that is far from linear is given up after these, and done again with its loops memoised.
    std::uint64_t hasty_steps() const {
        return std::min(steps(), hasty_base_steps + hasty_steps_per_byte * size_);
    }
    std::uint64_t memory() const {
        return limits_.max_memory != 0 ? limits_.max_memory : base_memory + memory_per_byte * size_;
    }

    // The result for a limit that is reached at the offset.
    Result exceeded(Limit limit, Locator locator, std::size_t offset) const;

private:
    static constexpr std::uint64_t base_steps = 250'000'000;
    static constexpr std::uint64_t steps_per_byte = 1000;
    static constexpr std::uint64_t hasty_base_steps = 4'000'000;
    static constexpr std::uint64_t hasty_steps_per_byte = 125;
    static constexpr std::uint64_t base_memory = std::uint64_t{2} << 30;
    static constexpr std::uint64_t memory_per_byte = 64;

    const Limits& limits_;
    std::size_t size_;
};

inline Result failure(Status status, Error error) {
    Result result{status};
    result.errors.push_back(std::move(error));
    return result;
}

// The result for the exception that is being handled. Throws it again unless it is a parse's own.
Result result_of_exception(const Allowance& allowance, Locator locator, std::size_t start,
                           std::size_t reached);

} // namespace pegvm::vm
