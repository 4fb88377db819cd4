#pragma once

#include <pegvm/options.hpp>

#include <cstddef>

namespace pegvm::vm {

// Where a text begins in the stream that it is a part of.
struct Origin {
    std::size_t offset = 0;
    std::size_t code_points = 0;
    std::size_t utf16_units = 0;
    std::size_t line = 1;
    std::size_t column = 1;

    std::size_t in(Positions unit) const {
        return unit == Positions::utf16 ? utf16_units : unit == Positions::code_points ? code_points : offset;
    }
};

} // namespace pegvm::vm
