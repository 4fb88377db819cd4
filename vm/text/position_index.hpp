#pragma once

#include "vm/support/buffer.hpp"

#include <pegvm/options.hpp>

#include <string_view>

namespace pegvm::vm {

// How the positions in a text are counted.
struct Counting {
    Counting(Positions chosen = Positions::bytes) : unit(chosen) {}

    bool needs_index() const { return unit == Positions::utf16 || unit == Positions::code_points; }

    Positions unit;
    // The position of the text's start.
    std::size_t first = 0;
    bool follows_byte_order_mark = false;
    // Unless this is 0, texts with the same number begin alike, and are counted only once.
    std::uint64_t text_number = 0;
};

// Turns byte offsets into UTF-16 units or code points in amortised constant time.
class PositionIndex {
public:
    explicit PositionIndex(MemoryBudget& budget) : units_before_block_(budget) {}

    // The text is read only as far as the offsets that are asked for, since a record may be only a small
    // prefix of it.
    void build(std::string_view text, const Counting& counting) {
        text_ = text;
        if (counting.text_number != 0 && counting.text_number == text_number_)
            return;
        const bool counts_code_points = counting.unit == Positions::code_points;
        units_before_block_.assign(1, counts_code_points && counting.follows_byte_order_mark ? 1 : 0);
        units_of_four_bytes_ = counts_code_points ? 1 : 2;
        text_number_ = counting.text_number;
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

    std::uint32_t count_units(std::string_view text) const {
        std::uint32_t units = 0;
        for (const char character : text) {
            const auto byte = static_cast<std::uint8_t>(character);
            units += byte >= 0xF0 ? units_of_four_bytes_ : (byte & 0xC0) != 0x80 ? 1 : 0;
        }
        return units;
    }

    std::string_view text_;
    std::uint64_t text_number_ = 0;
    std::uint32_t units_of_four_bytes_ = 2;
    mutable Buffer<std::uint32_t> units_before_block_;
};

} // namespace pegvm::vm
