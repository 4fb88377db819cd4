#pragma once

#include "vm/scan/openings.hpp"

#include <memory>
#include <optional>
#include <string_view>

namespace pegvm::scan {

struct Stretch {
    std::size_t begin;
    std::size_t end;
};

// Narrows a search to the stretches of text in which an opening starts.
class CandidateFinder {
public:
    // Null without Hyperscan, or if it cannot run here or cannot take the openings.
    static std::unique_ptr<CandidateFinder> make(const std::vector<Opening>& openings);

    virtual ~CandidateFinder() = default;
    // The stretches are in order and do not overlap. Gives nothing if they are so dense that they would not
    // narrow the search.
    virtual std::optional<std::vector<Stretch>> find(std::string_view text) = 0;
};

} // namespace pegvm::scan
