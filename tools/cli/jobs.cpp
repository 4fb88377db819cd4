#include "tools/cli/jobs.hpp"

#include "tools/cli/output.hpp"

namespace pegvm::cli {
namespace {

// What is held before a write once it is the task's turn, and at most before that.
constexpr std::size_t write_size = 1 << 16;
constexpr std::size_t most_held = 4 << 20;
constexpr std::size_t most_threads = 256;

} // namespace

void Jobs::Turn::print(std::string_view text) {
    held_ += text;
    if (held_.size() >= (jobs_.finished_ == number_ ? write_size : most_held))
        flush();
}

void Jobs::Turn::flush_if_due() {
    if (jobs_.finished_ == number_)
        flush();
}

void Jobs::Turn::flush() {
    if (!has_come_)
        jobs_.wait_for(number_);
    has_come_ = true;
    if (held_.empty())
        return;
    const auto hidden = jobs_.progress.hide();
    cli::print(held_);
    flush_output();
    held_.clear();
}

void Jobs::Turn::report(const Error& error, std::string_view file) {
    flush();
    const auto hidden = jobs_.progress.hide();
    jobs_.worst_ = std::max(jobs_.worst_, jobs_.reporter_.report(error, file));
}

void Jobs::Turn::report_trouble(std::string_view message, std::string_view file) {
    flush();
    const auto hidden = jobs_.progress.hide();
    jobs_.reporter_.report(message, file);
    jobs_.worst_ = std::max(jobs_.worst_, Exit::trouble);
}

void Jobs::wait_for(std::size_t number) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return finished_ == number || failure_; });
    if (failure_)
        throw Abandoned();
}

void Jobs::serve(Worker& worker) {
    for (Turn turn(*this, 0);; turn.has_come_ = false) {
        {
            const std::scoped_lock lock(taking_);
            if (!worker.take())
                return;
            turn.number_ = taken_++;
        }
        worker.work(turn);
        turn.flush();
        const std::scoped_lock lock(mutex_);
        ++finished_;
        changed_.notify_all();
    }
}

Exit Jobs::run(std::size_t threads, const std::function<std::unique_ptr<Worker>()>& make_worker) {
    const auto serve_to_the_end = [&] {
        try {
            serve(*make_worker());
        } catch (...) {
            const std::scoped_lock lock(mutex_);
            if (!failure_)
                failure_ = std::current_exception();
            changed_.notify_all();
        }
    };
    {
        std::vector<std::jthread> others;
        while (others.size() + 1 < std::min(threads, most_threads))
            others.emplace_back(serve_to_the_end);
        serve_to_the_end();
    }
    if (failure_)
        std::rethrow_exception(failure_);
    return worst_;
}

} // namespace pegvm::cli
