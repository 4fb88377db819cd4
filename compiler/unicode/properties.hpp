#pragma once

#include "vm/text/code_point_set.hpp"

#include <optional>
#include <string_view>

namespace pegvm::compiler::unicode {

// The code points with a property, written as within `\p{...}`: a general category (`L`, `Lowercase_Letter`),
// a binary property (`ID_Start`), or `General_Category=`, `Script=` or `Script_Extensions=` and a value.
// Gives nothing for an unknown name.
std::optional<vm::CodePointSet> property_set(std::string_view name);

} // namespace pegvm::compiler::unicode
