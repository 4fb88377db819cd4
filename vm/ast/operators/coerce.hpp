#pragma once

#include "vm/ast/drafts.hpp"

#include <cmath>

// JavaScript's conversions, as JSON Expression applies them.
namespace pegvm::vm {

inline bool is_truthy(Value value) {
    switch (value.kind()) {
    case Kind::null: return false;
    case Kind::boolean: return value.as_bool();
    case Kind::string: return size_of(value) != 0;
    case Kind::array:
    case Kind::object: return true;
    default: return std::abs(value.as_double()) > 0;
    }
}

// String(value), which joins an array's items with commas.
Value to_plain_text(Workspace& workspace, Value value);
// The `str` operator, which writes arrays and objects as JSON.
Value to_text(Workspace& workspace, Value value);

// Number(value), which may be NaN.
Value to_number(Workspace& workspace, Value value);
// The `num` operator, which gives 0 for NaN.
Value number_unless_nan(Workspace& workspace, Value value);
// Converts an operand of arithmetic. It gives 0 both for NaN and for negative zero.
Value number_or_zero(Workspace& workspace, Value value);
// The number's low 32 bits.
std::int32_t to_int32(Workspace& workspace, Value value);
// The value if it is a whole number that fits, with no conversion from other kinds.
std::optional<std::int64_t> whole_number(Value value);

// The array, or an object's `children` array. Anything else is an error that names `user`.
Value to_array(Workspace& workspace, Value value, std::string_view user);
// These two leave a draft as it is.
Value to_text_or_draft(Workspace& workspace, Value value);
Value to_array_or_draft(Workspace& workspace, Value value, std::string_view user);

// An object's members as JavaScript lists them: keys that are array indexes first, in ascending order.
std::span<const Member> in_listing_order(Workspace& workspace, Value object);

// A short account of a value, safe to show in a message.
std::string describe(Value value);
// Throws `"USER" needs WANTED, but got VALUE`.
[[noreturn]] void refuse(std::string_view user, std::string_view wanted, Value value);
// Throws because `$` found nothing at the path.
[[noreturn]] void report_missing(Value path);

} // namespace pegvm::vm
