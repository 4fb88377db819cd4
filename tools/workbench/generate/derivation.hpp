#pragma once

#include "tools/workbench/generate/plan.hpp"

#include <random>

namespace pegvm::workbench {

// Random numbers that are kept, so that a text can be made again up to some point and go another way from
// there.
class Dice {
public:
    explicit Dice(std::uint64_t seed) : random_(seed) {}

    // A number below `bound`, for a decision at that length of the text.
    std::uint64_t roll(std::uint64_t bound, std::size_t length);
    // Rolls will repeat those before the offset, but for up to `reach` of the last.
    void replay_to(std::size_t offset, std::size_t reach);
    void forget();

private:
    struct Roll {
        std::uint64_t value;
        std::size_t length;
    };

    // Unlike the standard distributions, the engine gives the same numbers everywhere.
    std::mt19937_64 random_;
    std::vector<Roll> rolls_;
    std::size_t next_ = 0;
};

struct Derived {
    std::string text;
    std::uint64_t steps = 0;
};

// Follows the plan once. `growth` bounds how often it takes a recursive way when there is a shorter one.
Derived derive(const Plan& plan, Dice& dice, std::uint32_t growth);

} // namespace pegvm::workbench
