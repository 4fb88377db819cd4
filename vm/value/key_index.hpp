#pragma once

#include "pegvm/value.hpp"
#include "vm/support/buffer.hpp"

#include <array>

namespace pegvm::vm {

// Finds members by key, in constant time each.
class KeyIndex {
public:
    KeyIndex(MemoryBudget& memory, StepBudget& steps) : table_(memory), steps_(steps) {}

    // Gives each repeated key's last value to its first member and closes the gaps. Returns what remains.
    std::span<Member> merge_repeats(std::span<Member> members);

    // Prepares `find`. The members must stay in place meanwhile.
    void index(std::span<const Member> members);
    const Member* find(std::string_view key);

private:
    static constexpr unsigned sketch_bits = 12;

    void clear(std::span<const Member> members);
    // The entry that holds the key's index plus one, or else the zero entry where that belongs.
    std::uint32_t& entry_for(std::string_view key);
    std::size_t merge_few(std::span<Member> members);
    std::size_t merge_many(std::span<Member> members);

    const Member* members_ = nullptr;
    Buffer<std::uint32_t> table_;
    StepBudget& steps_;
    // For each short hash, the stamp of the last small object with such a key. Stamps wrap around and are
    // never cleared, since a stale one costs only a search.
    std::array<std::uint8_t, 1U << sketch_bits> stamps_{};
    std::uint8_t stamp_ = 0;
};

} // namespace pegvm::vm
