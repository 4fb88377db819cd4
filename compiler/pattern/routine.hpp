#pragma once

#include "compiler/pattern/pattern.hpp"
#include "compiler/support/graph.hpp"
#include "vm/match/code.hpp"

#include <optional>

namespace pegvm::compiler {

// A rule as compiled for one context, or a part that several places share.
struct Routine {
    std::string name;
    Pattern body;
    // The left-recursive group whose seeds its outcome may depend on.
    std::uint32_t group = vm::no_group;
    std::optional<vm::Growth> growth;
    // Known to be called again and again at one position.
    bool often_repeated = false;
};

// A parse starts at the first routine, and nothing calls that one.
using Routines = std::vector<Routine>;

// For each routine, the routines that it calls, once for each call.
Graph call_graph(const Routines& routines);

// The pattern if it is small, and otherwise a call to a new routine, so that copying it costs little.
Pattern shareable(const Pattern& pattern, const Routine& owner, Routines& routines);

} // namespace pegvm::compiler
