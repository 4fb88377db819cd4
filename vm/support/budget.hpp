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
    // Hot loops keep a copy in a register and call `exhausted` when it drops below zero.
    std::int64_t left = INT64_MAX / 4;
    // Steps not yet moved to `left`. They come in slices, so that a cancellation is seen soon.
    std::int64_t reserve = 0;
    std::atomic<bool>* cancelled = nullptr;
    const std::function<bool()>* should_cancel = nullptr;

    void grant(std::uint64_t steps);
    void spend(std::int64_t steps) {
        left -= steps;
        if (left < 0) [[unlikely]]
            exhausted();
    }
    void exhausted();
    void check_cancelled() const;
};

} // namespace pegvm::vm
