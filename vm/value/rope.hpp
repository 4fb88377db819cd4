#pragma once

#include "vm/value/arena.hpp"
#include "vm/value/draft.hpp"

// A rope is a string or an array as a balanced tree of flat pieces. Each function takes flat values too.
namespace pegvm::vm::rope {

// Concatenates two values of the same kind, in logarithmic time and memory.
Value link(Arena& arena, Value left, Value right);
// The bytes or items in [from, to), also in logarithmic time and memory.
Value cut(Arena& arena, Value whole, std::size_t from, std::size_t to);

Value item(Value array, std::size_t index);
// Copies the bytes in [from, to).
void copy_text(Value string, std::size_t from, std::size_t to, char* out);
Value flatten(Arena& arena, Value whole);

} // namespace pegvm::vm::rope
