#include "compiler/ir/variable_names.hpp"

#include <algorithm>

namespace pegvm::compiler {

vm::Access VariableNames::access(vm::Access::Action action, const std::string& name, Location location) {
    const auto variable = static_cast<std::uint32_t>(std::ranges::find(names_, name) - names_.begin());
    if (variable == vm::most_variables) {
        problems_.error(location,
                        "a grammar may bind at most " + std::to_string(vm::most_variables) + " names");
        return {action};
    }
    if (variable == names_.size())
        names_.push_back(name);
    if (action == vm::Access::Action::bind || action == vm::Access::Action::push)
        bound_.set(variable);
    else
        uses_.emplace_back(variable, location);
    return {action, variable};
}

std::vector<std::string> VariableNames::finish() {
    std::vector<std::string_view> bound;
    for (std::size_t variable = 0; variable < names_.size(); ++variable)
        if (bound_[variable])
            bound.emplace_back(names_[variable]);
    for (const auto& [variable, location] : uses_)
        if (!bound_[variable])
            problems_.error(location, "nothing binds the name " + quote(names_[variable]) +
                                          suggestion(names_[variable], bound));
    return std::move(names_);
}

} // namespace pegvm::compiler
