#pragma once

#include "tools/workbench/observe/observer.hpp"

#include <pegvm/json.hpp>

namespace pegvm::workbench {

struct TraceOptions {
    enum class Format : std::uint8_t { text, json };

    Format format = Format::text;
    // Only attempts at these rules, and those in them. Empty for all.
    std::vector<std::string> rules;
    // How many levels to show.
    std::uint64_t depth = UINT64_MAX;
    // Only attempts that touch this part of the input: LINE or LINE:COLUMN, or two of them with a dash
    // between.
    std::string places;
    bool trivia = false;
};

// Writes the tree of attempts. Throws std::invalid_argument for an unknown rule or a malformed place.
Result trace(Observer& observer, std::string_view text, const TraceOptions& options, const Sink& sink);

} // namespace pegvm::workbench
