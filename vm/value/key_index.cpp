#include "vm/value/key_index.hpp"

#include <array>
#include <bit>
#include <utility>

namespace pegvm::vm {
namespace {

constexpr std::size_t most_few = 64;

// A cheap hash that looks at three bytes of the key. Different keys usually have different hashes.
std::uint32_t sketch(std::string_view key) {
    if (key.empty()) [[unlikely]]
        return 0;
    const auto byte = [key](std::size_t at) { return std::uint32_t{static_cast<std::uint8_t>(key[at])}; };
    const std::uint32_t sample = static_cast<std::uint32_t>(key.size()) << 24 | byte(0) << 16 |
                                 byte(key.size() / 2) << 8 | byte(key.size() - 1);
    return sample * 0x9E3779B1U;
}

} // namespace

std::span<Member> KeyIndex::merge_repeats(std::span<Member> members) {
    if (members.size() < 2)
        return members;
    return members.first(members.size() <= most_few ? merge_few(members) : merge_many(members));
}

std::size_t KeyIndex::merge_few(std::span<Member> members) {
    // A loop of its own, so that no load of a key waits for a store whose address comes from another key.
    std::array<std::uint32_t, most_few> sketches;
    for (std::size_t index = 0; index < members.size(); ++index)
        sketches[index] = sketch(members[index].key) >> (32 - sketch_bits);
    const std::uint8_t stamp = ++stamp_;
    for (std::size_t index = 0; index < members.size(); ++index) {
        if (std::exchange(stamps_[sketches[index]], stamp) != stamp) [[likely]]
            continue;
        for (std::size_t earlier = 0; earlier < index; ++earlier)
            if (sketches[earlier] == sketches[index] && members[earlier].key == members[index].key)
                return merge_many(members);
    }
    return members.size();
}

std::size_t KeyIndex::merge_many(std::span<Member> members) {
    clear(members);
    std::uint32_t kept = 0;
    for (const Member& member : members) {
        std::uint32_t& entry = entry_for(member.key);
        if (entry == 0)
            entry = ++kept;
        members[entry - 1] = member;
    }
    return kept;
}

void KeyIndex::index(std::span<const Member> members) {
    clear(members);
    std::uint32_t count = 0;
    for (const Member& member : members)
        entry_for(member.key) = ++count;
}

const Member* KeyIndex::find(std::string_view key) {
    const std::uint32_t entry = entry_for(key);
    return entry != 0 ? &members_[entry - 1] : nullptr;
}

void KeyIndex::clear(std::span<const Member> members) {
    members_ = members.data();
    table_.assign(std::bit_ceil(2 * members.size() + 1), 0);
}

std::uint32_t& KeyIndex::entry_for(std::string_view key) {
    for (std::size_t place = std::hash<std::string_view>()(key);; ++place) {
        // Each probe costs steps, so keys that are crafted to collide reach the step limit.
        steps_.spend(1 + static_cast<std::int64_t>(key.size() / 16));
        std::uint32_t& entry = table_[place & (table_.size() - 1)];
        if (entry == 0 || members_[entry - 1].key == key)
            return entry;
    }
}

} // namespace pegvm::vm
