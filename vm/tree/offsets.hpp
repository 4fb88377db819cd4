#pragma once

#include "vm/text/utf16_index.hpp"

#include <pegvm/options.hpp>

namespace pegvm::vm {

// Gives offsets in the wanted unit.
class Offsets {
public:
    Offsets(std::string_view input, Positions unit) : unit_(unit) {
        if (unit == Positions::utf16)
            index_.build(input);
    }

    bool shown() const { return unit_ != Positions::none; }
    std::uint32_t operator()(std::size_t offset) const {
        const auto bytes = static_cast<std::uint32_t>(offset);
        return unit_ == Positions::utf16 ? index_.units_before(bytes) : bytes;
    }

private:
    Positions unit_;
    MemoryBudget memory_;
    Utf16Index index_{memory_};
};

} // namespace pegvm::vm
