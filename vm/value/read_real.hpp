#pragma once

#include <charconv>

namespace pegvm::vm {

// `read_real` for a C++ library that has no std::from_chars for doubles, such as libc++ before 20.
std::from_chars_result read_real_through_libc(const char* first, const char* last, double& real);

// Reads a decimal as std::from_chars does: to the nearest double, whatever the locale. The text must not
// spell infinity or NaN. This is a template only so that it can ask what the library has.
template <class Real>
std::from_chars_result read_real(const char* first, const char* last, Real& real) {
    if constexpr (requires { std::from_chars(first, last, real); })
        return std::from_chars(first, last, real);
    else
        return read_real_through_libc(first, last, real);
}

} // namespace pegvm::vm
