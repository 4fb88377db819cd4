#pragma once

#include <pegvm/error.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace pegvm {

struct Decoded {
    /// A view of the bytes themselves if they needed no conversion, and otherwise of `storage`. It has no
    /// byte-order mark, unless a second one follows: a parser passes over the first, and the second is text.
    std::string_view text;
    std::optional<Error> error;
};

/// Turns a file's bytes into the UTF-8 that a parser takes. A byte-order mark (UTF-8, UTF-16 or UTF-32)
/// decides the encoding; without one `encoding` does, which may be any name that ICU knows. An empty name is
/// UTF-8, which is left for the parser to validate, and "bytes" leaves all as it is, marks too. Throws
/// std::invalid_argument for an unknown name.
Decoded decode(std::string_view bytes, std::string_view encoding, std::string& storage);

} // namespace pegvm
