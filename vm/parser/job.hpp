#pragma once

#include "vm/errors/locator.hpp"
#include "vm/support/budget.hpp"
#include <atomic>

#include <pegvm/parser.hpp>

#include <algorithm>

namespace pegvm::vm {

// A *job* is all the matching that one input takes, however many runs that is: the match itself, and then
// those that explain an error, try patches, or build selected matches. The limits hold for the job as a
// whole.
//
// The default limits grow with the size of the input. In a stream, that is the part at hand, and what has
// been passed pays back the steps that were spent on it. A long stream thus cannot save up for a long hang.
class Job {
public:
    struct Rate {
        std::uint64_t base;
        std::uint64_t per_byte;

        constexpr std::uint64_t for_size(std::size_t size) const { return base + per_byte * size; }
    };
    static constexpr Rate default_fast_steps{4'000'000, 125};

    explicit Job(const ParseOptions& given) : options(given) {}

    // Begins the job of an input of this size. The records of a stream share one job, unless the limit on
    // steps was chosen, which is then for each.
    void begin(std::size_t size) {
        bytes_passed_ += is_stream ? 0 : size;
        size_ = size;
        if (!is_stream || options.limits.max_steps != 0)
            clear_debts();
    }
    // The input at hand has grown or shrunk.
    void resize(std::size_t size) { size_ = size; }
    // The stream is done with all before this offset.
    void pass_to(std::size_t offset);
    void restart_stream() {
        offset_ = 0;
        clear_debts();
    }
    // It differs from job to job.
    std::uint64_t number() const { return number_; }

    std::uint64_t max_steps() const {
        const std::uint64_t chosen = options.limits.max_steps;
        return chosen != 0 ? std::min(chosen, StepBudget::most) : default_steps.for_size(size_);
    }
    std::uint64_t max_memory() const {
        return options.limits.max_memory != 0 ? options.limits.max_memory : default_memory.for_size(size_);
    }
    std::uint64_t steps_left() const { return left_of(max_steps(), debt_); }
    // Work that only improves a result ends at this point, so that the result itself can still be had.
    bool is_half_spent() const { return debt_ > max_steps() / 2; }
    // A job that spends more than this is far from linear, and goes on with thorough code.
    std::uint64_t fast_steps_left() const { return left_of(fast_steps.for_size(size_), fast_debt_); }
    // For a run that is meant to go over the input once more, which is no sign that the code is too slow.
    void renew_fast_steps() { fast_debt_ = is_thorough_ ? fast_debt_ : 0; }
    bool is_thorough() const { return is_thorough_; }
    // Tells whether the steps were within the limit.
    bool charge(std::uint64_t steps) {
        const std::uint64_t left = steps_left(), fast_left = fast_steps_left();
        steps_spent += steps;
        is_thorough_ = is_thorough_ || steps > fast_left;
        debt_ += std::min(steps, left);
        fast_debt_ += std::min(steps, fast_left);
        return steps <= left;
    }
    void check_cancelled() {
        if ((is_cancelled.load(std::memory_order_relaxed) && is_cancelled.exchange(false)) ||
            (options.should_cancel != nullptr && (*options.should_cancel)())) [[unlikely]]
            throw LimitExceeded{Limit::cancelled};
    }

    // The engine for the job, if its input is at least this long. Earlier inputs count, since more are likely
    // to follow.
    Engine engine_for(std::size_t size = 0) const {
        // The time to translate and the time saved for each byte both grow with the grammar.
        constexpr std::size_t repays_translation = 128 << 10;
        if (options.engine != Engine::automatic)
            return options.engine;
        return std::max({size, size_, bytes_passed_}) >= repays_translation ? Engine::native
                                                                            : Engine::interpreter;
    }

    // The result for a limit that is reached at the offset.
    Result exceeded(Limit limit, Locator locator, std::size_t offset) const;
    // The result for the exception that is being handled. Throws it again unless it is a parse's own.
    Result result_of_exception(Locator locator, std::size_t start, std::size_t reached) const;

    ParseOptions options;
    std::atomic<bool> is_cancelled = false;
    bool is_stream = false;
    // Tests lower this, so that short inputs take every path, and they count the steps of all jobs.
    Rate fast_steps = default_fast_steps;
    std::uint64_t steps_spent = 0;

private:
    static constexpr Rate default_steps{250'000'000, 1000};
    static constexpr Rate default_memory{std::uint64_t{2} << 30, 64};

    static std::uint64_t left_of(std::uint64_t amount, std::uint64_t used) {
        return amount - std::min(amount, used);
    }
    void clear_debts() {
        debt_ = fast_debt_ = 0;
        is_thorough_ = false;
        ++number_;
    }

    std::size_t size_ = 0;
    std::size_t offset_ = 0;
    std::size_t bytes_passed_ = 0;
    std::uint64_t number_ = 0;
    // The steps that count against the limit, and against the fast steps.
    std::uint64_t debt_ = 0;
    std::uint64_t fast_debt_ = 0;
    bool is_thorough_ = false;
};

inline Result failure(Status status, Error error) {
    Result result{status};
    result.errors.push_back(std::move(error));
    return result;
}

} // namespace pegvm::vm
