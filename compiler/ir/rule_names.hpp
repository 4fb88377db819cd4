#pragma once

#include "compiler/ir/grammar.hpp"

#include <map>

namespace pegvm::compiler {

// The names that a grammar declares, for a front end to resolve.
class RuleNames {
public:
    // False if the name is taken.
    bool add(const std::string& name, ir::RuleId rule) { return ids_.try_emplace(name, rule).second; }

    std::optional<ir::RuleId> find(std::string_view name) const {
        const auto found = ids_.find(name);
        return found != ids_.end() ? std::optional(found->second) : std::nullopt;
    }

    // `unknown rule "name"`, with a suggestion.
    std::string unknown(std::string_view name) {
        // Each suggestion looks at every name, so a grammar that is all mistakes must not get one for each.
        std::vector<std::string_view> names;
        if (suggestions_left_ > 0) {
            --suggestions_left_;
            for (const auto& entry : ids_)
                names.push_back(entry.first);
        }
        return "unknown rule " + quote(name) + suggestion(name, names);
    }

private:
    std::map<std::string, ir::RuleId, std::less<>> ids_;
    int suggestions_left_ = 100;
};

} // namespace pegvm::compiler
