#pragma once

#include "vm/text/printable.hpp"

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace pegvm::compiler {

// A place in one of the files that a grammar is compiled from.
struct Location {
    std::uint32_t file = 0;
    std::uint32_t offset = 0;

    // Whatever a front end adds by itself has no location in a file.
    bool is_placed() const { return file != 0 || offset != 0; }
};

struct Problem {
    Location location;
    std::string message;
};

// Collects what is wrong with a grammar, so that one run reports all of it.
struct Problems {
    std::vector<Problem> errors;
    std::vector<Problem> warnings;

    void error(Location location, std::string message) { errors.push_back({location, std::move(message)}); }
    void warn(Location location, std::string message) { warnings.push_back({location, std::move(message)}); }
};

// Each suggestion searches all the names, so a grammar with very many mistakes gets only this many
// suggestions.
constexpr std::size_t most_suggestions = 100;

// `; did you mean "x"?` for the known name nearest to a misspelt one, or nothing if none is near.
std::string suggestion(std::string_view misspelt, const std::vector<std::string_view>& known);

using vm::quote;

} // namespace pegvm::compiler
