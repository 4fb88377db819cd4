#pragma once

#include "vm/support/buffer.hpp"

#include <string_view>

namespace pegvm::vm {

// Turns byte offsets into UTF-16 offsets in amortised constant time.
class Utf16Index {
public:
    explicit Utf16Index(MemoryBudget& budget) : units_before_block_(budget) {}

    // The text is only read as far as it is asked about, since a record may be a small start of it.
    void build(std::string_view text) {
        text_ = text;
        units_before_block_.assign(1, 0);
    }

    std::uint32_t units_before(std::uint32_t offset) const {
        const std::size_t block = offset / block_size;
        for (std::size_t known = units_before_block_.size(); known <= block; ++known)
            units_before_block_.push_back(units_before_block_.back() +
                                          count_units(text_.substr((known - 1) * block_size, block_size)));
        return units_before_block_[block] +
               count_units(text_.substr(block * block_size, offset % block_size));
    }

private:
    static constexpr std::size_t block_size = 32;

    static std::uint32_t count_units(std::string_view text) {
        std::uint32_t units = 0;
        for (const char character : text) {
            const auto byte = static_cast<std::uint8_t>(character);
            units += byte >= 0xF0 ? 2 : (byte & 0xC0) != 0x80 ? 1 : 0;
        }
        return units;
    }

    std::string_view text_;
    mutable Buffer<std::uint32_t> units_before_block_;
};

} // namespace pegvm::vm
