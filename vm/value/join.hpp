#pragma once

#include "vm/value/arena.hpp"
#include "vm/value/make.hpp"

namespace pegvm::vm {

// Joins one or more strings, arrays, or objects that share no key. Every part must be of the kind given. The
// result has a copy of an object's members, and of an array that is flagged as temporary.
//
// Growing a value again and again, at either end, takes linear time and memory. A value that is joined a
// second time is put among vacant cells, and the next join claims those in place. Older values are views of
// a part of the same cells, so they never change. Where another value has claimed the cells, as after a cut,
// a large string or array becomes a rope. Parts may be ropes too.
Value join(Arena& arena, Kind kind, std::span<const Value> parts);

// An empty array to which `capacity` items can be joined in place.
Value make_roomy_array(Arena& arena, std::size_t capacity);

} // namespace pegvm::vm
