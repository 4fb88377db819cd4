#include "vm/value/nester.hpp"

#include "vm/value/make.hpp"

#include <functional>

namespace pegvm::vm {
namespace {

// Up to this many keys, comparing each costs less than a hash would.
constexpr std::uint32_t most_unindexed = 16;

std::uint32_t hash_of(std::uint32_t parent, std::string_view key) {
    return static_cast<std::uint32_t>(std::hash<std::string_view>()(key)) + parent * 0x9E3779B1U;
}

} // namespace

void Nester::begin() {
    parts_.assign(1, {.origin = Origin::section});
    index_.clear();
    indexed_ = 0;
    section_ = 0;
}

void Nester::begin_path(Role role) {
    role_ = role;
    reached_ = role == Role::value ? section_ : 0;
}

void Nester::expect(std::string_view key) {
    __builtin_prefetch(&index_[hash_of(latest_indexed_parent_, key) & (index_.size() - 1)], 1);
}

std::optional<Nester::Origin> Nester::pass(std::string_view key) {
    const std::uint32_t found = find(key);
    reached_ = found != 0 ? found : add({key, {}}, Origin::implied);
    Origin& origin = parts_[reached_].origin;
    if (role_ == Role::value && origin == Origin::implied)
        origin = Origin::keys;
    if (role_ == Role::value ? origin != Origin::keys : origin == Origin::value)
        return origin;
    if (origin == Origin::items)
        reached_ = parts_[reached_].last;
    return std::nullopt;
}

std::optional<Nester::Origin> Nester::define(std::string_view key, Value value) {
    const std::uint32_t found = find(key);
    if (role_ == Role::value) {
        if (found != 0)
            return parts_[found].origin;
        add({key, value}, Origin::value);
        return std::nullopt;
    }
    const Origin wanted = role_ == Role::section ? Origin::implied : Origin::items;
    reached_ = found != 0 ? found : add({key, {}}, wanted);
    if (parts_[reached_].origin != wanted)
        return parts_[reached_].origin;
    section_ = role_ == Role::section ? reached_ : add({}, Origin::section);
    parts_[section_].origin = Origin::section;
    return std::nullopt;
}

// A part comes after its parent, so going backwards finds each container's contents complete.
Value Nester::finish(Arena& arena) {
    for (std::size_t number = parts_.size(); number-- != 0;) {
        Part& part = parts_[number];
        const auto gather = [&]<class Cell>(std::span<Cell> cells, auto cell_of) {
            std::uint32_t inner = part.last;
            for (std::size_t index = cells.size(); index-- != 0; inner = parts_[inner].previous)
                cells[index] = std::invoke(cell_of, parts_[inner].member);
            return cells;
        };
        if (part.origin == Origin::items)
            part.member.value = make_array(gather(arena.allocate<Value>(part.size), &Member::value));
        else if (part.origin != Origin::value)
            part.member.value = make_object(gather(arena.allocate<Member>(part.size), std::identity()));
    }
    return parts_[0].member.value;
}

std::uint32_t Nester::find(std::string_view key) {
    const Part& parent = parts_[reached_];
    steps_.spend(1 + static_cast<std::int64_t>(key.size() / 4));
    if (parent.size > most_unindexed)
        return find_in_index(key);
    std::uint32_t part = parent.last;
    while (part != 0 && parts_[part].member.key != key)
        part = parts_[part].previous;
    return part;
}

std::uint32_t Nester::add(const Member& member, Origin origin) {
    const auto added = static_cast<std::uint32_t>(parts_.size());
    parts_.push_back({member, reached_, parts_[reached_].last, 0, 0, origin});
    Part& parent = parts_[reached_];
    parent.last = added;
    if (++parent.size <= most_unindexed || parent.origin == Origin::items)
        return added;
    const bool has_just_grown_large = parent.size == most_unindexed + 1;
    for (std::uint32_t part = added; part != 0; part = has_just_grown_large ? parts_[part].previous : 0)
        add_to_index(part);
    return added;
}

// The entry of the part that is sought, or else the empty one where it belongs.
template <class IsSought>
Nester::IndexEntry& Nester::probe(std::uint32_t hash, const IsSought& is_sought) {
    for (std::size_t place = hash;; ++place) {
        // Each probe costs a step, so keys that are crafted to collide reach the step limit.
        steps_.spend(1);
        IndexEntry& entry = index_[place & (index_.size() - 1)];
        if (entry.part == 0 || (entry.hash == hash && is_sought(parts_[entry.part])))
            return entry;
    }
}

std::uint32_t Nester::find_in_index(std::string_view key) {
    const auto is_sought = [&](const Part& part) {
        steps_.spend(static_cast<std::int64_t>(key.size() / 16));
        return part.parent == reached_ && part.member.key == key;
    };
    return probe(hash_of(reached_, key), is_sought).part;
}

void Nester::add_to_index(std::uint32_t part) {
    const auto enter = [this](IndexEntry entry) {
        probe(entry.hash, [](const Part&) { return false; }) = entry;
    };
    if (2 * ++indexed_ > index_.size()) {
        old_index_.clear();
        old_index_.append(index_.data(), index_.size());
        index_.assign(std::max<std::size_t>(64, 2 * old_index_.size()), {});
        for (const IndexEntry entry : old_index_)
            if (entry.part != 0)
                enter(entry);
    }
    latest_indexed_parent_ = parts_[part].parent;
    enter({hash_of(parts_[part].parent, parts_[part].member.key), part});
}

} // namespace pegvm::vm
