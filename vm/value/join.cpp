#include "vm/value/join.hpp"

namespace pegvm::vm {
namespace {

// Below this many bytes, copying costs less than room would.
constexpr std::size_t smallest_roomy = 128;

// For each kind: its cells, a vacant cell, and a wall, which is any cell that is not vacant.
struct Text {
    using Cell = char;
    static constexpr Kind kind = Kind::string;
    static std::span<const char> cells(Value value) { return value.as_string(); }
    // UTF-8 has no such byte.
    static char vacancy() { return '\xFF'; }
    static bool is_vacant(char cell) { return cell == vacancy(); }
};

struct Items {
    using Cell = Value;
    static constexpr Kind kind = Kind::array;
    static std::span<const Value> cells(Value value) { return value.items(); }
    static Value vacancy() { return ValueBits::make(Kind::null, 0, Flag::vacant); }
    static bool is_vacant(Value cell) { return has_flag(cell, Flag::vacant); }
};

struct Members {
    using Cell = Member;
    static constexpr Kind kind = Kind::object;
    static std::span<const Member> cells(Value value) { return value.members(); }
    static Member vacancy() { return {{}, Items::vacancy()}; }
    static bool is_vacant(const Member& cell) { return Items::is_vacant(cell.value); }
};

// Returns the place for `size` cells, between vacant ones that end in walls.
template <class Of>
typename Of::Cell* allocate_roomy(Arena& arena, std::size_t before, std::size_t size, std::size_t after) {
    const auto cells = arena.allocate<typename Of::Cell>(1 + before + size + after + 1);
    cells.front() = cells.back() = {};
    std::fill_n(cells.data() + 1, before, Of::vacancy());
    std::fill_n(cells.data() + 1 + before + size, after, Of::vacancy());
    return cells.data() + 1 + before;
}

// A wall stops each search before it leaves the allocation.
template <class Of>
bool has_room(Value value, std::size_t before, std::size_t after) {
    if (!has_flag(value, Flag::roomy))
        return false;
    const auto cells = Of::cells(value);
    for (std::size_t distance = 1; distance <= before; ++distance)
        if (!Of::is_vacant(*(cells.data() - distance)))
            return false;
    for (std::size_t distance = 0; distance < after; ++distance)
        if (!Of::is_vacant(cells.data()[cells.size() + distance]))
            return false;
    return true;
}

template <class Of>
Value join_cells(Arena& arena, std::span<const Value> parts) {
    using Cell = typename Of::Cell;
    // The largest part is the one worth leaving where it is. Room counts, so that it can start empty.
    const auto weight = [](Value part) { return part.size() + (has_flag(part, Flag::roomy) ? 1 : 0); };
    const Value* host = parts.data();
    std::size_t before = 0;
    std::size_t total = 0;
    for (const Value& part : parts) {
        if (weight(part) > weight(*host)) {
            host = &part;
            before = total;
        }
        total += part.size();
    }

    const bool in_place = has_room<Of>(*host, before, total - before - host->size());
    const bool grows = has_flag(*host, Flag::roomy) || has_flag(*host, Flag::joined);
    const bool roomy = in_place || (grows && total * sizeof(Cell) >= smallest_roomy);
    // Roomy cells are the arena's, never a constant's or the input's.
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
