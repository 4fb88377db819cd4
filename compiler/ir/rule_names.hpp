#pragma once

#include "compiler/ir/grammar.hpp"

#include <map>

namespace pegvm::compiler {

inline std::string unreachable_rule(std::string_view name) {
    return quote(name) + " cannot be reached from the start rule; use it in a rule that can, or remove it";
}

// The names that a grammar declares, for a front end to resolve.
class RuleNames {
public:
    // False if the name is taken.
    bool add(const std::string& name, ir::RuleId rule) { return ids_.try_emplace(name, rule).second; }

    std::optional<ir::RuleId> find(std::string_view name) const {
        const auto found = ids_.find(name);
        return found != ids_.end() ? std::optional(found->second) : std::nullopt;
    }

    std::vector<std::string_view> all() const {
        std::vector<std::string_view> names;
        names.reserve(ids_.size());
        for (const auto& entry : ids_)
            names.push_back(entry.first);
        return names;
    }

    // `unknown rule "name"`, with a suggestion.
    std::string unknown(std::string_view name, const std::string& what = "rule") {
        return "unknown " + what + " " + quote(name) +
               (suggested_++ < most_suggestions ? suggestion(name, all()) : "");
    }

private:
    std::map<std::string, ir::RuleId, std::less<>> ids_;
    std::size_t suggested_ = 0;
};

} // namespace pegvm::compiler
