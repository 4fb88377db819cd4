#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>

namespace pegvm::vm {

enum class Limit : std::uint8_t { depth, steps, memory, cancelled };

// Thrown from slow paths and caught by the parser, which turns it into a result.
struct LimitExceeded {
    Limit limit;
};

// Thrown when bytecode breaks a rule that only shows while it runs. The compiler never emits such code.
class InvalidProgram : public std::runtime_error {
public:
    explicit InvalidProgram(const char* reason)
        : std::runtime_error(std::string("the program is damaged: ") + reason) {}
};

// Counts the scratch memory that one parser holds.
class MemoryBudget {
public:
    void set_limit(std::size_t bytes) { limit_ = bytes; }
    std::size_t used() const { return used_; }
    std::size_t available() const { return used_ < limit_ ? limit_ - used_ : 0; }

    void charge(std::size_t bytes) {
        if (bytes > available())
            throw LimitExceeded{Limit::memory};
        used_ += bytes;
    }
    void refund(std::size_t bytes) { used_ -= bytes; }

private:
    std::size_t used_ = 0;
    std::size_t limit_ = SIZE_MAX;
};

// Counts work whose amount the input's size does not bound. A step is a few nanoseconds.
struct StepBudget {
    // No grant may be larger.
    static constexpr std::uint64_t most = INT64_MAX / 4;

    // Hot loops keep a copy in a register and call `exhausted` when it drops below zero.
    std::int64_t left = most;
    // The steps that are not yet in `left`. They come in slices, so that a cancellation is seen soon.
    std::int64_t reserve = 0;
    // All that were ever granted and not taken back.
    std::int64_t granted = left;
    // When the others run out, these are granted too, and the code memoises its loops from then on.
    std::int64_t thorough_reserve = 0;
    bool is_thorough = false;
    std::atomic<bool>* cancelled = nullptr;
    const std::function<bool()>* should_cancel = nullptr;

    // Replaces the steps that are left.
    void grant(std::uint64_t steps) {
        // This takes a millisecond or so.
        constexpr std::int64_t slice = 1 << 16;
        const auto total = static_cast<std::int64_t>(steps);
        granted = spent() + total;
        left = total < slice ? total : slice;
        reserve = total - left;
    }
    std::int64_t spent() const { return granted - left - reserve; }
    void spend(std::int64_t steps) {
        left -= steps;
        if (left < 0) [[unlikely]]
            exhausted();
    }
    void exhausted();
    void check_cancelled() const;
};

} // namespace pegvm::vm
