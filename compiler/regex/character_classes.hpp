#pragma once

#include "vm/regex/dfa.hpp"
#include "vm/text/code_point_set.hpp"

#include <functional>
#include <optional>

namespace pegvm::compiler::regex {

struct Partition {
    vm::CharacterClasses classes;
    // A character of each class.
    std::vector<char32_t> examples;
};

// Gives one class to the characters that are in the same sets. Gives nothing if that takes more than 256
// classes, or more set lookups than `work_allowed`.
std::optional<Partition> partition_characters(const std::vector<vm::CodePointSet>& sets,
                                              std::size_t work_allowed);

// The bytes that a span may skip, given the classes that it may.
vm::ByteSet spannable_bytes(const vm::CharacterClasses& classes,
                            const std::function<bool(std::uint8_t)>& skips);

} // namespace pegvm::compiler::regex
