#pragma once

#include "vm/value/arena.hpp"
#include "vm/value/draft.hpp"

// A ledger is an object as a list of edits, with an index of their keys. Each version of the object is a
// count of those edits, so the latest can be edited in constant time while the others stay as they were.
namespace pegvm::vm::ledger {

// The object, which may be flat, with the member set. An absent value removes it.
Value edit(Arena& arena, StepBudget& steps, Value object, const Member& member);

// These functions take a draft. `find` gives an absent value if the object has no such member.
Value find(StepBudget& steps, Value object, std::string_view key);
Value flatten(Arena& arena, Value object);

} // namespace pegvm::vm::ledger
