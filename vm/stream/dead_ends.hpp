#pragma once

#include "vm/match/code.hpp"

#include <map>

namespace pegvm::vm {

// Tells from locating code alone where it must fail without consuming anything, whatever is on the stacks.
class DeadEnds {
public:
    explicit DeadEnds(const MatchCode& code);

    // False if it is not sure.
    bool fails_at_once(std::uint32_t address, std::uint8_t next_byte);

private:
    bool search(std::uint32_t first, std::uint8_t next_byte) const;

    const MatchCode& code_;
    // For each instruction that returns, where to.
    std::map<std::uint32_t, std::vector<std::uint32_t>> returns_;
    std::map<std::pair<std::uint32_t, std::uint8_t>, bool> known_;
};

} // namespace pegvm::vm
