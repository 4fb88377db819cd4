#include "vm/match/stacks.hpp"

#include <array>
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
    excerpts_.clear();
    sources_ = 0;
    table_.assign(smallest_table, empty);
    nodes_.assign(1, {});
}

template <class IsSame, class Make>
Stacks::Id Stacks::intern(Id below, std::uint32_t hash, const IsSame& is_same, const Make& make) {
    const std::size_t mask = table_.size() - 1;
    std::size_t index = hash & mask;
    for (; table_[index] != empty; index = (index + 1) & mask)
        if (const Id known = table_[index];
            nodes_[known].hash == hash && nodes_[known].below == below && is_same(known))
            return known;
    const auto added = static_cast<Id>(nodes_.size());
    nodes_.push_back(make());
    table_[index] = added;
    if (2 * nodes_.size() > table_.size())
        grow_table();
    return added;
}

Stacks::Id Stacks::pushed(Id below, std::string_view text) {
    const std::uint32_t hash = hash_of(below, text);
    const auto make = [&] {
        const auto at = static_cast<std::uint32_t>(texts_.size());
        texts_.append(text.data(), text.size());
        return Node{at, static_cast<std::uint32_t>(text.size()), below, depth(below) + 1, hash};
    };
    return intern(
        below, hash, [&](Id known) { return top(known) == text; }, make);
}

Stacks::Id Stacks::pushed(Id below, std::string_view source, std::size_t start, std::size_t length,
                          Excerpt& excerpt) {
    if (excerpt.source == 0)
        excerpt.source = ++sources_;
    const std::array place{excerpt.source, static_cast<std::uint32_t>(start),
                           static_cast<std::uint32_t>(length)};
    const std::uint32_t hash = hash_of(below, {reinterpret_cast<const char*>(place.data()), sizeof place});
    const auto is_same = [&](Id known) {
        return std::array{nodes_[known].source, nodes_[known].start, nodes_[known].length} == place;
    };
    return intern(below, hash, is_same, [&] {
        return Node{copy_of(source, start, length, excerpt),
                    place[2],
                    below,
                    depth(below) + 1,
                    hash,
                    place[0],
                    place[1]};
    });
}

// A text that overlaps the last copy is probably around that one, and the next will be around it. So it is
// copied with a margin of its own length on each side, which keeps all the copying linear.
std::uint32_t Stacks::copy_of(std::string_view source, std::size_t start, std::size_t length,
                              Excerpt& excerpt) {
    const std::size_t end = start + length;
    const bool can_grow = excerpt.at + (excerpt.end - excerpt.begin) == excerpts_.size();
    if (start < excerpt.begin || end > (can_grow ? excerpt.limit : excerpt.end)) {
        const std::size_t margin = start < excerpt.end && end > excerpt.begin ? length : 0;
        const std::size_t begin = start - std::min(start, margin);
        excerpt = {excerpt.source, begin, begin, end + margin, excerpts_.size()};
    }
    if (end > excerpt.end) {
        const std::string_view more = source.substr(excerpt.end, excerpt.limit - excerpt.end);
        excerpts_.append(more.data(), more.size());
        excerpt.end += more.size();
    }
    return static_cast<std::uint32_t>(excerpt.at + (start - excerpt.begin));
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
    const std::string_view excerpts(from_.excerpts_.data(), from_.excerpts_.size());
    for (; !missing.empty(); missing.pop_back()) {
        const Stacks::Node& node = from_.nodes_[missing.back()];
        copy = copies_[missing.back()] = node.source != 0
                                             ? to_.pushed(copy, excerpts, node.text, node.length, excerpt_)
                                             : to_.pushed(copy, from_.top(missing.back()));
    }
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
