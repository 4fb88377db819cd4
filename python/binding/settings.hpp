#pragma once

#include "python/binding/watch.hpp"

#include <pegvm/options.hpp>

namespace pegvm::python {

// The keyword arguments of a parse, in a form that can be compared.
struct Settings {
    // Reads the tuple that the stubs call `_Settings`.
    explicit Settings(const py::tuple& given);

    ParseOptions options(const Watch& watch) const;
    bool operator==(const Settings&) const = default;

    bool recover;
    bool prefix;
    bool trivia;
    Positions positions;
    std::uint64_t max_depth;
    std::uint64_t max_steps;
    std::uint64_t max_memory;
    Engine engine = Engine::automatic;
    bool explain = true;
};

} // namespace pegvm::python
