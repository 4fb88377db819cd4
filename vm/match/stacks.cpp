#include "vm/match/stacks.hpp"

#include <functional>
#include <vector>

namespace pegvm::vm {
namespace {

constexpr std::size_t smallest_table = 64;

std::uint32_t hash_of(Stacks::Id below, std::string_view text) {
    std::uint64_t hash = 0;
    // Most texts are a bracket, a short name or a number, for which a call costs more than the hashing.
    if (text.size() <= sizeof hash) {
        for (const char byte : text)
            hash = hash << 8 | static_cast<std::uint8_t>(byte);
    } else {
        hash = std::hash<std::string_view>()(text);
    }
    constexpr std::uint64_t golden = 0x9E3779B97F4A7C15;
    hash = (hash + text.size()) * golden;
    return static_cast<std::uint32_t>((hash ^ hash >> 32 ^ below) * golden >> 32);
}

} // namespace

void Stacks::clear() {
    texts_.clear();
    texts_.reserve(1);
    table_.assign(smallest_table, empty);
    nodes_.assign(1, {});
}

Stacks::Id Stacks::pushed(Id below, std::string_view text) {
    const std::uint32_t hash = hash_of(below, text);
    const std::size_t mask = table_.size() - 1;
    std::size_t index = hash & mask;
    for (; table_[index] != empty; index = (index + 1) & mask) {
        const Id known = table_[index];
        if (nodes_[known].hash == hash && nodes_[known].below == below && top(known) == text)
            return known;
    }
    const auto added = static_cast<Id>(nodes_.size());
    const auto start = static_cast<std::uint32_t>(texts_.size());
    texts_.append(text.data(), text.size());
    nodes_.push_back({start, static_cast<std::uint32_t>(text.size()), below, depth(below) + 1, hash});
    table_[index] = added;
    if (2 * nodes_.size() > table_.size())
        grow_table();
    return added;
}

void Stacks::grow_table() {
    table_.assign(2 * table_.size(), empty);
    const std::size_t mask = table_.size() - 1;
    for (Id stack = 1; stack < nodes_.size(); ++stack) {
        std::size_t index = nodes_[stack].hash & mask;
        while (table_[index] != empty)
            index = (index + 1) & mask;
        table_[index] = stack;
    }
}

Stacks::Id StackCopier::copy(Stacks::Id stack) {
    std::vector<Stacks::Id> missing;
    for (; !copies_.contains(stack); stack = from_.below(stack))
        missing.push_back(stack);
    Stacks::Id copy = copies_[stack];
    for (; !missing.empty(); missing.pop_back())
        copy = copies_[missing.back()] = to_.pushed(copy, from_.top(missing.back()));
    return copy;
}

Stacks::Id StackCopier::copy_pack(Stacks::Id pack) {
    if (pack == Stacks::empty)
        return pack;
    const auto [variable, value] = PackedVariable::on_top_of(from_, pack);
    const Stacks::Id below = copy_pack(from_.below(pack));
    return to_.pushed(below, PackedVariable{variable, copy(value)}.number());
}

} // namespace pegvm::vm
