#include "vm/value/join.hpp"

#include "vm/value/rope.hpp"

namespace pegvm::vm {
namespace {

// Below this many bytes, copying a value costs less than leaving vacant cells around it would.
constexpr std::size_t smallest_roomy = 128;
// Below this many bytes, copying costs less than a rope would.
constexpr std::size_t smallest_rope = 512;

// Each kind of value defines its cells, a *vacant* cell that a later join may claim, and a *wall*, which is a
// sentinel at each end of the vacant cells.
struct Text {
    using Cell = char;
    static constexpr Kind kind = Kind::string;
    static std::span<const char> cells(Value value) { return value.as_string(); }
    // UTF-8 has no such bytes.
    static char vacancy() { return '\xFF'; }
    static char wall() { return '\xFE'; }
    static bool is_wall(char cell) { return cell == wall(); }
    static bool is_vacant(char cell) { return cell == vacancy(); }
};

struct Items {
    using Cell = Value;
    static constexpr Kind kind = Kind::array;
    static std::span<const Value> cells(Value value) { return value.items(); }
    static Value vacancy() { return ValueBits::make(Kind::null, 0, Flag::vacant); }
    static Value wall() { return make_absent(); }
    static bool is_wall(Value cell) { return is_absent(cell); }
    static bool is_vacant(Value cell) { return has_flag(cell, Flag::vacant); }
};

struct Members {
    using Cell = Member;
    static constexpr Kind kind = Kind::object;
    static std::span<const Member> cells(Value value) { return value.members(); }
    static Member vacancy() { return {{}, Items::vacancy()}; }
    static Member wall() { return {{}, Items::wall()}; }
    static bool is_wall(const Member& cell) { return Items::is_wall(cell.value); }
    static bool is_vacant(const Member& cell) { return Items::is_vacant(cell.value); }
};

// Returns the place for `size` cells, between vacant ones that end in walls.
template <class Of>
typename Of::Cell* allocate_roomy(Arena& arena, std::size_t before, std::size_t size, std::size_t after) {
    const auto cells = arena.allocate<typename Of::Cell>(1 + before + size + after + 1);
    cells.front() = cells.back() = Of::wall();
    std::fill_n(cells.data() + 1, before, Of::vacancy());
    std::fill_n(cells.data() + 1 + before + size, after, Of::vacancy());
    return cells.data() + 1 + before;
}

enum class Room : std::uint8_t { enough, lacking, claimed };

// A wall stops each search before it leaves the allocation.
template <class Of>
Room room_around(Value value, std::size_t before, std::size_t after) {
    if (!has_flag(value, Flag::roomy))
        return Room::lacking;
    const auto cells = Of::cells(value);
    const auto ended_by = [](const auto& cell) { return Of::is_wall(cell) ? Room::lacking : Room::claimed; };
    for (std::size_t distance = 1; distance <= before; ++distance)
        if (!Of::is_vacant(*(cells.data() - distance)))
            return ended_by(*(cells.data() - distance));
    for (std::size_t distance = 0; distance < after; ++distance)
        if (!Of::is_vacant(cells.data()[cells.size() + distance]))
            return ended_by(cells.data()[cells.size() + distance]);
    return Room::enough;
}

[[gnu::noinline]] Value link_all(Arena& arena, std::span<const Value> parts) {
    Value whole;
    for (const Value part : parts) {
        const bool is_temporary = has_flag(part, Flag::temporary);
        whole = rope::link(arena, whole, is_temporary ? make_array(arena.copy(part.items())) : part);
    }
    return whole;
}

template <class Of>
Value join_cells(Arena& arena, std::span<const Value> parts) {
    using Cell = typename Of::Cell;
    // The largest part is the one worth leaving in place. A part with vacant cells around it weighs one more,
    // so that it can be chosen even while it is empty.
    const auto weight = [](Value part) { return part.size() + (has_flag(part, Flag::roomy) ? 1 : 0); };
    const Value* host = parts.data();
    std::size_t before = 0;
    std::size_t total = 0;
    for (const Value& part : parts) {
        if (is_draft(part)) [[unlikely]]
            return link_all(arena, parts);
        if (weight(part) > weight(*host)) {
            host = &part;
            before = total;
        }
        total += part.size();
    }

    const Room room = room_around<Of>(*host, before, total - before - host->size());
    if (room == Room::claimed && Of::kind != Kind::object && total * sizeof(Cell) >= smallest_rope)
        return link_all(arena, parts);
    const bool in_place = room == Room::enough;
    const bool grows = has_flag(*host, Flag::roomy) || has_flag(*host, Flag::joined);
    const bool roomy = in_place || (grows && total * sizeof(Cell) >= smallest_roomy);
    // Roomy cells are always in the arena, and never in a constant or the input, so they may be written.
    Cell* const first = in_place ? const_cast<Cell*>(Of::cells(*host).data()) - before
                        : roomy  ? allocate_roomy<Of>(arena, total / 2, total, total / 2)
                                 : arena.allocate<Cell>(total).data();
    Cell* out = first;
    for (const Value& part : parts) {
        if (!in_place || &part != host)
            std::copy_n(Of::cells(part).data(), part.size(), out);
        out += part.size();
    }
    return ValueBits::make_view(Of::kind, first, total, roomy ? Flag::roomy : Flag::joined);
}

} // namespace

Value join(Arena& arena, Kind kind, std::span<const Value> parts) {
    switch (kind) {
    case Kind::string: return join_cells<Text>(arena, parts);
    case Kind::array: return join_cells<Items>(arena, parts);
    default: return join_cells<Members>(arena, parts);
    }
}

Value make_roomy_array(Arena& arena, std::size_t capacity) {
    return make_array({allocate_roomy<Items>(arena, 0, 0, capacity), 0}, Flag::roomy);
}

} // namespace pegvm::vm
