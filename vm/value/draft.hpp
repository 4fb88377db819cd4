#pragma once

#include "vm/value/make.hpp"

namespace pegvm::vm {

// A large string, array or object in a form that can be changed without copying it: a rope or a ledger. Only
// the AST machine sees one, and it makes each *flat* before anything reads the cells.
struct Draft {
    std::uint32_t size;
    // The flat form, which is null until it is needed.
    Value flat;
};

inline bool is_draft(Value value) {
    return has_flag(value, Flag::draft);
}

template <class Form>
Value make_draft(Kind kind, const Form& form) {
    return ValueBits::make_view(kind, static_cast<const Draft*>(&form), 0, Flag::draft);
}

// A draft is always in the arena, and never in a constant, so it may be changed.
template <class Form = Draft>
Form& draft_of(Value value) {
    return *static_cast<Form*>(static_cast<Draft*>(const_cast<void*>(ValueBits::cells(value))));
}

inline std::size_t size_of(Value value) {
    return is_draft(value) ? draft_of(value).size : value.size();
}

// The flat form if there is one already.
inline Value flat_if_known(Value value) {
    return is_draft(value) && !draft_of(value).flat.is_null() ? draft_of(value).flat : value;
}

} // namespace pegvm::vm
