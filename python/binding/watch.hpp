#pragma once

#include "python/binding/calls.hpp"

#include <chrono>
#include <functional>

namespace pegvm::python {

// Stands between the engine and the interpreter: it lets other threads run while the engine works, and runs
// signal handlers, whose exceptions end the work.
class Watch {
public:
    // Call it before any other use.
    static void start_watching();

    Watch() = default;
    Watch(const Watch&) = delete;
    Watch& operator=(const Watch&) = delete;

    const std::function<bool()>* should_cancel() const { return &should_cancel_; }

    // Runs `work`, which must call `hold_gil` before it touches Python. Getting the GIL back can take
    // milliseconds, so with few `bytes` to read it is given up only once the work proves long.
    template <class Work>
    auto run(std::size_t bytes, const Work& work) {
        begin(bytes);
        const Holder holder{*this};
        auto result = work();
        hold_gil();
        if (raised_)
            std::rethrow_exception(std::exchange(raised_, nullptr));
        return result;
    }

    void hold_gil();

private:
    struct Holder {
        Watch& watch;
        ~Holder() { watch.hold_gil(); }
    };

    void begin(std::size_t bytes);
    void release_gil();
    bool poll();

    const std::function<bool()> should_cancel_ = [this] { return poll(); };
    PyThreadState* released_ = nullptr;
    std::chrono::nanoseconds held_since_{};
    std::chrono::nanoseconds signals_checked_{};
    std::exception_ptr raised_;
};

} // namespace pegvm::python
