#include "tools/cli/progress.hpp"

#include "tools/cli/descriptor.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <filesystem>
#include <utility>

namespace pegvm::cli {

using namespace std::chrono_literals;

Progress::Progress(const std::vector<std::string>& inputs) {
    // Someone who is typing the input wants no line.
    const bool reads_terminal = std::ranges::count(inputs, "-") > 0 && isatty(STDIN_FILENO) != 0;
    if (isatty(STDERR_FILENO) == 0 || reads_terminal)
        return;
    for (const std::string& input : inputs) {
        std::error_code unknown;
        total_ += std::filesystem::file_size(input, unknown);
        if (unknown) {
            total_ = 0;
            break;
        }
    }
    ticker_ = std::jthread([this](const std::stop_token& stop) {
        const auto start = std::chrono::steady_clock::now();
        std::condition_variable_any never;
        std::unique_lock lock(mutex_);
        for (auto pause = 1000ms; !never.wait_for(lock, stop, pause, [&] { return stop.stop_requested(); });
             pause = 250ms)
            show(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    });
}

Progress::~Progress() {
    ticker_ = {};
    hide();
}

void Progress::show(double seconds) {
    const double megabytes = static_cast<double>(done_) / 1e6;
    const std::string share = total_ == 0
                                  ? ""
                                  : fmt::format(" of {:.0f} MB ({}%)", static_cast<double>(total_) / 1e6,
                                                std::min<std::uint64_t>(done_ * 100 / total_, 100));
    write_all(STDERR_FILENO, fmt::format("\rpegvm: {:.0f} MB{} in {:.0f} s, {:.0f} MB/s\x1b[K", megabytes,
                                         share, seconds, megabytes / seconds));
    shown_ = true;
}

std::unique_lock<std::mutex> Progress::hide() {
    std::unique_lock lock(mutex_);
    if (std::exchange(shown_, false))
        write_all(STDERR_FILENO, "\r\x1b[K");
    return lock;
}

} // namespace pegvm::cli
