#include "python/binding/watch.hpp"

#include <pthread.h>

#include <atomic>
#include <ctime>

namespace pegvm::python {
namespace {

constexpr std::size_t bytes_worth_releasing = 2048;
constexpr std::chrono::milliseconds longest_hold(3);
// Only the main thread runs handlers, but Python will not say which that is. So all ask, and seldom.
constexpr std::chrono::milliseconds between_signal_checks(100);

std::atomic<int> threads_in_engine = 0;
std::atomic<bool> is_forking = false;

// A thread that is making a grammar's code holds locks, which would stay locked in the child. So a fork waits
// until each has finished or come to `poll`, where it waits for the GIL that the forking thread holds.
void before_fork() {
    if (Py_IsInitialized() == 0 || PyGILState_Check() == 0)
        return;
    is_forking = true;
    while (threads_in_engine > 0)
        usleep(100);
    is_forking = false;
}

// A search asks at each candidate, so the clock must be cheap.
std::chrono::nanoseconds coarse_time() {
    timespec time{};
    clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
    return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

} // namespace

void Watch::start_watching() {
    [[maybe_unused]] static const int once =
        pthread_atfork(before_fork, nullptr, [] { threads_in_engine = 0; });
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
    --threads_in_engine;
    or_sleep_at_exit([this] {
        PyEval_RestoreThread(std::exchange(released_, nullptr));
        return true;
    });
    held_since_ = coarse_time();
}

bool Watch::poll() {
    if (raised_)
        return true;
    const std::chrono::nanoseconds now = coarse_time();
    if (is_forking || now - signals_checked_ > between_signal_checks) {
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
