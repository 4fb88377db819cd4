#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

namespace pegvm::cli {

// A line on standard error that shows how far long work has got. It shows nothing unless that is a terminal.
class Progress {
public:
    explicit Progress(const std::vector<std::string>& inputs);
    ~Progress();

    void add(std::size_t bytes) { done_ += bytes; }
    void take_back(std::size_t bytes) { done_ -= bytes; }
    // Takes the line away, and keeps it away for as long as the lock is held.
    std::unique_lock<std::mutex> hide();

private:
    void show(double seconds);

    std::atomic<std::uint64_t> done_ = 0;
    // 0 if it is not known.
    std::uint64_t total_ = 0;
    std::mutex mutex_;
    bool shown_ = false;
    std::jthread ticker_;
};

} // namespace pegvm::cli
