#pragma once

#include "tools/cli/progress.hpp"
#include "tools/cli/reporter.hpp"

#include <condition_variable>
#include <map>

namespace pegvm::cli {

// Runs tasks on several threads, and writes what they print in the order in which they were taken.
class Jobs {
public:
    // One task's output. It is held back until all earlier tasks are done, and past a bound the task waits.
    class Turn {
    public:
        Turn(Jobs& jobs, std::size_t number) : jobs_(jobs), number_(number) {}

        void print(std::string_view text);
        // The next `print` asks `condition`. After a no, all text is dropped until `print_freely`, which
        // tells whether any was.
        void print_only_if(std::function<bool()> condition) { condition_ = std::move(condition); }
        bool print_freely();
        void flush_if_due();
        // These wait for the earlier tasks. `flush` also makes what was printed visible at once.
        void flush();
        void report(const Error& error, std::string_view file);
        void report_trouble(std::string_view message, std::string_view file);
        // `ending` runs after those of all earlier tasks. By then the task's thread may have gone on to
        // others.
        void end_with(std::function<void()> ending) { ending_ = std::move(ending); }

    private:
        friend class Jobs;

        void write(std::string_view text);
        void end();

        Jobs& jobs_;
        std::size_t number_;
        std::string held_;
        std::function<void()> ending_;
        std::function<bool()> condition_;
        bool is_silenced_ = false;
        bool has_come_ = false;
    };

    // One for each thread, with that thread's own parser.
    class Worker {
    public:
        virtual ~Worker() = default;
        // Takes the next task, or tells that there is none. No two threads are in here at once.
        virtual bool take() = 0;
        virtual void work(Turn& turn) = 0;
    };

    Jobs(const Reporter& reporter, const std::vector<std::string>& inputs)
        : progress(inputs), reporter_(reporter) {}

    // Gives the worst status reported. Rethrows the first exception of any thread.
    Exit run(std::size_t threads, const std::function<std::unique_ptr<Worker>()>& make_worker);

    Progress progress;

private:
    struct Abandoned {};

    void serve(Worker& worker);
    void wait_for(std::size_t number);
    void finish(Turn& turn);

    const Reporter& reporter_;
    std::mutex taking_;
    std::size_t taken_ = 0;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::atomic<std::size_t> finished_ = 0;
    // Tasks that were done before their turn, so that a slow task does not keep the other threads idle.
    std::map<std::size_t, Turn> parked_;
    std::size_t parked_bytes_ = 0;
    // Their buffers, kept because fresh memory costs a fifth as much time as the parse that fills it.
    std::vector<std::string> spare_buffers_;
    std::exception_ptr failure_;
    // Only the task whose turn it is touches this.
    Exit worst_ = Exit::success;
};

} // namespace pegvm::cli
