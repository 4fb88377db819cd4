#pragma once

#include "vm/text/alphabet.hpp"
#include "vm/text/origin.hpp"
#include "vm/text/position_index.hpp"

#include <pegvm/options.hpp>

namespace pegvm::vm {

// Gives offsets in the wanted unit.
class Offsets {
public:
    // Where each byte is a character, it is also one unit of any kind.
    Offsets(std::string_view input, Alphabet alphabet, Positions unit, const Origin& origin)
        : unit_(unit), first_(origin.in(unit)),
          uses_index_(Counting(unit).needs_index() && !alphabet.is_bytes) {
        if (uses_index_)
            index_.build(input, unit);
    }

    bool shown() const { return unit_ != Positions::none; }
    std::size_t operator()(std::size_t offset) const {
        const auto bytes = static_cast<std::uint32_t>(offset);
        return first_ + (uses_index_ ? index_.units_before(bytes) : bytes);
    }

private:
    Positions unit_;
    std::size_t first_;
    bool uses_index_;
    MemoryBudget memory_;
    PositionIndex index_{memory_};
};

} // namespace pegvm::vm
