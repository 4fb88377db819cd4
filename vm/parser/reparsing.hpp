#pragma once

#include <algorithm>
#include <chrono>

namespace pegvm::vm {

// A record that is not yet whole is parsed again after each read, since that may have been its last for a
// long while. For a long record that is quadratic, so there is an allowance for it, which waiting refills. It
// changes only when a result is given.
class Reparsing {
public:
    using Clock = std::chrono::steady_clock;

    // Whether a parse that takes that long may be done again at once. If so, it is charged.
    bool affords(Clock::duration parse) {
        if (parse > spare_)
            return false;
        spare_ -= parse;
        return true;
    }

    void credit(Clock::duration waited) { spare_ = std::min(spare_ + waited, most); }

private:
    static constexpr Clock::duration most = std::chrono::milliseconds(100);

    Clock::duration spare_ = most;
};

} // namespace pegvm::vm
