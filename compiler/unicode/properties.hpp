#pragma once

#include "vm/text/code_point_set.hpp"

#include <optional>
#include <string_view>

namespace pegvm::compiler::unicode {

// The code points with a property, written as within `\p{...}`: a general category (`L`, `Lowercase_Letter`),
// a binary property (`ID_Start`), or `General_Category=`, `Script=` or `Script_Extensions=` and a value.
// Gives nothing for a name that ECMAScript's `u` mode refuses.
std::optional<vm::CodePointSet> property_set(std::string_view name);

// The code points of a binary property, a general category or a script, by its full name in capitals, such as
// `XID_START`, `UPPERCASE_LETTER` or `HAN`.
std::optional<vm::CodePointSet> set_named_in_capitals(std::string_view name);

// The code points that some case mapping changes or gives.
vm::CodePointSet case_sensitive_characters();

} // namespace pegvm::compiler::unicode
