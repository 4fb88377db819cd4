#pragma once

#include "vm/ast/workspace.hpp"

#include <compare>

namespace pegvm::vm {

__extension__ using Int128 = __int128;

inline bool is_integer(Value value) {
    return value.kind() == Kind::int64 || value.kind() == Kind::uint64;
}

inline Int128 exact_integer(Value integer) {
    return integer.kind() == Kind::int64 ? Int128{integer.as_int64()} : Int128{integer.as_uint64()};
}

// Exact, even between an integer and a real.
std::partial_ordering compare_numbers(Value left, Value right);

// In JavaScript's order, which is that of UTF-16 code units.
std::strong_ordering compare_text(Workspace& workspace, std::string_view left, std::string_view right);

// Deep equality, in which the order of members does not count.
bool are_equal(Workspace& workspace, Value left, Value right);

} // namespace pegvm::vm
