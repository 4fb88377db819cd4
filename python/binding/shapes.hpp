#pragma once

#include "python/binding/calls.hpp"
#include "python/binding/words.hpp"

#include <pegvm/value.hpp>

#include <vector>

namespace pegvm::python {

// A sequence of keys that recurs. To copy a dict that has them is quicker than to grow one.
struct Shape {
    struct Key {
        Ends ends;
        std::string_view text;
        py::object name;
    };

    std::vector<Key> keys;
    // Each key with None.
    py::object blank;
    // The dicts that are being filled from it. It is not replaced while there are any.
    std::size_t users = 0;
    // The hash of the last other sequence that sought its place.
    std::uint64_t rival = 0;
};

// Null unless these keys have been met before. The GIL guards the shapes.
Shape* find_shape(std::span<const Member> members);

} // namespace pegvm::python
