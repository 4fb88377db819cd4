#pragma once

#include "compiler/ir/node_type.hpp"
#include "compiler/json/document.hpp"
#include "vm/text/alphabet.hpp"

#include <map>

namespace pegvm::compiler {

// AST expressions by rule name that are kept apart from the grammar, and win over its own.
class Overlay {
public:
    Overlay() = default;
    Overlay(const JsonValue& document, vm::Alphabet alphabet, Problems& problems);

    const JsonValue* find(std::string_view rule) const;
    // The type, with the expression for its rule if there is one.
    std::shared_ptr<const NodeType> apply(NodeType type, Problems& problems) const;
    // Reports each entry whose rule is not among the names.
    void check_names(std::vector<std::string_view> names, Problems& problems) const;

private:
    vm::Alphabet alphabet_;
    std::map<std::string, JsonMember, std::less<>> entries_;
};

} // namespace pegvm::compiler
