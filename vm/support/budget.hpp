#pragma once

#include <cstddef>
#include <cstdint>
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

class StepSource {
public:
    // Grants more steps, or throws.
    virtual void grant_more_steps() = 0;

protected:
    ~StepSource() = default;
};

// Counts work whose amount the input's size does not bound. A step is a few nanoseconds.
struct StepBudget {
    // No grant may be larger.
    static constexpr std::uint64_t most = INT64_MAX / 4;

    // Hot loops keep a copy in a register and call `exhausted` when it drops below zero.
    std::int64_t left = most;
    // All the steps that were ever granted and not taken back.
    std::int64_t granted = left;
    // The code is to memoise its loops.
    bool is_thorough = false;
    // Without a source, the limit is reached when the steps run out.
    StepSource* source = nullptr;

    // Replaces the steps that are left.
    void grant(std::uint64_t steps) {
        granted = spent() + static_cast<std::int64_t>(steps);
        left = static_cast<std::int64_t>(steps);
    }
    std::int64_t spent() const { return granted - left; }
    void spend(std::int64_t steps) {
        left -= steps;
        if (left < 0) [[unlikely]]
            exhausted();
    }
    [[gnu::noinline]] void exhausted() const {
        if (source == nullptr)
            throw LimitExceeded{Limit::steps};
        source->grant_more_steps();
    }
    // Lets work that takes no steps be cancelled.
    void poll() const {
        if (source != nullptr)
            source->grant_more_steps();
    }
};

} // namespace pegvm::vm
