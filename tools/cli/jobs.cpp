#include "tools/cli/jobs.hpp"

#include "tools/cli/output.hpp"

#include <utility>

namespace pegvm::cli {
namespace {

// What is held before a write once it is the task's turn, and at most before that.
constexpr std::size_t write_size = 1 << 15;
constexpr std::size_t most_held = 4 << 20;
constexpr std::size_t most_parked = 8 << 20;
// What a parked task counts for besides its output, which bounds the number of silent ones.
constexpr std::size_t parking_overhead = 256;
constexpr std::size_t most_spare_buffers = 8;
constexpr std::size_t most_threads = 256;

} // namespace

void Jobs::Turn::print(std::string_view text) {
    if (condition_)
        is_silenced_ = !std::exchange(condition_, nullptr)();
    if (is_silenced_)
        return;
    const bool is_due = jobs_.finished_ == number_;
    if (is_due && text.size() >= write_size) {
        flush();
        return write(text);
    }
    held_ += text;
    if (held_.size() >= (is_due ? write_size : most_held))
        flush();
}

bool Jobs::Turn::print_freely() {
    condition_ = nullptr;
    return std::exchange(is_silenced_, false);
}

void Jobs::Turn::flush_if_due() {
    if (jobs_.finished_ == number_)
        flush();
}

void Jobs::Turn::flush() {
    if (!has_come_)
        jobs_.wait_for(number_);
    has_come_ = true;
    if (!held_.empty())
        write(held_);
    held_.clear();
}

void Jobs::Turn::write(std::string_view text) {
    const auto hidden = jobs_.progress.hide();
    cli::print(text);
    flush_output();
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

void Jobs::Turn::end() {
    flush();
    if (ending_)
        std::exchange(ending_, nullptr)();
}

void Jobs::wait_for(std::size_t number) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return finished_ == number || failure_; });
    if (failure_)
        throw Abandoned();
}

// Parks the task if it is early. Otherwise ends it, and the parked ones that follow it.
void Jobs::finish(Turn& turn) {
    const auto size_of = [](const Turn& each) { return each.held_.capacity() + parking_overhead; };
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] {
        return finished_ == turn.number_ || parked_bytes_ + size_of(turn) <= most_parked || failure_;
    });
    if (failure_)
        throw Abandoned();
    if (finished_ != turn.number_) {
        Turn& parked = parked_.try_emplace(turn.number_, *this, turn.number_).first->second;
        parked.held_.swap(turn.held_);
        parked.ending_.swap(turn.ending_);
        parked_bytes_ += size_of(parked);
        if (!spare_buffers_.empty()) {
            turn.held_ = std::move(spare_buffers_.back());
            spare_buffers_.pop_back();
        }
        return;
    }
    const auto end = [&](Turn& due) {
        lock.unlock();
        due.end();
        lock.lock();
        ++finished_;
        changed_.notify_all();
    };
    end(turn);
    while (auto next = parked_.extract(finished_)) {
        parked_bytes_ -= size_of(next.mapped());
        end(next.mapped());
        if (spare_buffers_.size() < most_spare_buffers)
            spare_buffers_.push_back(std::move(next.mapped().held_));
    }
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
        finish(turn);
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
