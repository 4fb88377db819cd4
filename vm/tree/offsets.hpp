#pragma once

#include "vm/text/utf16_index.hpp"

#include <pegvm/options.hpp>

namespace pegvm::vm {

// Gives offsets in the wanted unit.
class Offsets {
public:
    // Where each byte is a character, it is also one UTF-16 unit.
    Offsets(std::string_view input, bool input_is_bytes, Positions unit)
        : unit_(input_is_bytes && unit == Positions::utf16 ? Positions::bytes : unit) {
        if (unit_ == Positions::utf16)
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
