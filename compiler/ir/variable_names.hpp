#pragma once

#include "compiler/ir/grammar.hpp"

namespace pegvm::compiler {

// The variables that a grammar mentions, for a front end to number.
class VariableNames {
public:
    explicit VariableNames(Problems& problems) : problems_(problems) {}

    // An access to the variable of that name, which is written at the location.
    vm::Access access(vm::Access::Action action, const std::string& name, Location location);
    // Gives the names by number, and reports each use of one that nothing binds.
    std::vector<std::string> finish();

private:
    Problems& problems_;
    std::vector<std::string> names_;
    Variables bound_;
    std::vector<std::pair<std::uint32_t, Location>> uses_;
};

} // namespace pegvm::compiler
