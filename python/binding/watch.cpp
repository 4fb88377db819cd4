#include "python/binding/watch.hpp"

#include <pthread.h>

#include <ctime>

namespace pegvm::python {
namespace {

constexpr std::size_t bytes_worth_releasing = 2048;
constexpr std::chrono::milliseconds longest_hold(3);
// Only the main thread runs handlers, but Python will not say which that is. So all ask, and seldom.
constexpr std::chrono::milliseconds between_signal_checks(100);

// The GIL guards these two.
int threads_in_engine = 0;
unsigned risky_fork_count = 0;

void after_fork_in_child() {
    risky_fork_count += std::exchange(threads_in_engine, 0) != 0 ? 1 : 0;
}

// A search asks at each candidate, so the clock must be cheap.
std::chrono::nanoseconds coarse_time() {
    timespec time{};
    clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
    return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

} // namespace

void Watch::start_watching() {
    pthread_atfork(nullptr, nullptr, after_fork_in_child);
}

unsigned Watch::risky_forks() {
    return risky_fork_count;
}

void Watch::begin(std::size_t bytes) {
    held_since_ = signals_checked_ = coarse_time();
    if (bytes >= bytes_worth_releasing)
        release_gil();
}

void Watch::release_gil() {
    ++threads_in_engine;
    released_ = PyEval_SaveThread();
}

void Watch::hold_gil() {
    if (released_ == nullptr)
        return;
    or_sleep_at_exit([this] { PyEval_RestoreThread(std::exchange(released_, nullptr)); });
    --threads_in_engine;
    held_since_ = coarse_time();
}

bool Watch::poll() {
    if (raised_)
        return true;
    const std::chrono::nanoseconds now = coarse_time();
    if (now - signals_checked_ > between_signal_checks) {
        hold_gil();
        if (PyErr_CheckSignals() != 0) {
            raised_ = std::make_exception_ptr(py::error_already_set());
            return true;
        }
        signals_checked_ = coarse_time();
        release_gil();
    } else if (released_ == nullptr && now - held_since_ > longest_hold) {
        release_gil();
    }
    return false;
}

} // namespace pegvm::python
