#pragma once

#include <algorithm>
#include <cstddef>

namespace pegvm::vm {

// What a bad record has read past its own lines is read again by the records there. If they are bad in the
// same way, that is quadratic, so there is an allowance for it that grows with the stream.
class Rereading {
public:
    static constexpr std::size_t free_bytes = 256;

    void charge(std::size_t offset, std::size_t reach) {
        spent_ += reach - free_bytes;
        read_to_ = std::max(read_to_, offset + reach);
    }
    // Whether a record there is *capped*, and must make do with its own lines.
    bool is_capped(std::size_t offset) const {
        return offset < read_to_ && spent_ > base + per_byte * offset;
    }

private:
    static constexpr std::size_t base = 4 << 20;
    static constexpr std::size_t per_byte = 4;

    std::size_t spent_ = 0;
    std::size_t read_to_ = 0;
};

} // namespace pegvm::vm
