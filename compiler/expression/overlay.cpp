#include "compiler/expression/overlay.hpp"

#include "compiler/expression/expression.hpp"

#include <algorithm>

namespace pegvm::compiler {

Overlay::Overlay(const JsonValue& document, vm::Alphabet alphabet, Problems& problems) : alphabet_(alphabet) {
    const auto* members = document.as<JsonValue::Object>();
    if (members == nullptr) {
        problems.error(document.location,
                       "an AST file is an object that maps rule names to expressions, not " +
                           std::string(document.kind_name()));
        return;
    }
    for (const JsonMember& member : *members)
        if (member.key != "$schema" && !entries_.try_emplace(member.key, member).second)
            problems.error(member.location, "the expression for " + quote(member.key) + " is defined twice");
}

const JsonValue* Overlay::find(std::string_view rule) const {
    const auto found = entries_.find(rule);
    return found != entries_.end() ? &found->second.value : nullptr;
}

std::shared_ptr<const NodeType> Overlay::apply(NodeType type, Problems& problems) const {
    if (const JsonValue* ast = find(type.rule)) {
        type.skipped = ast->is_null();
        type.ast = type.skipped ? nullptr : read_expression(*ast, {.alphabet = alphabet_}, problems);
    }
    return std::make_shared<const NodeType>(std::move(type));
}

void Overlay::check_names(std::vector<std::string_view> names, Problems& problems) const {
    std::ranges::sort(names);
    for (const auto& [name, member] : entries_)
        if (!std::ranges::binary_search(names, std::string_view(name)))
            problems.error(member.location,
                           "unknown rule " + quote(name) +
                               (problems.errors.size() < most_suggestions ? suggestion(name, names) : ""));
}

} // namespace pegvm::compiler
