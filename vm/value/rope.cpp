// The trees are AVL trees, so recursion over them is shallow. Only a root may be out of balance: it keeps the
// piece that was last added at hand, and most steps touch no other.
#include "vm/value/rope.hpp"

namespace pegvm::vm::rope {
namespace {

// Pieces are merged up to this many bytes.
constexpr std::size_t short_piece = 128;

struct Fork : Draft {
    Value left;
    Value right;
    std::uint32_t height;
};

const Fork& fork_of(Value value) {
    return draft_of<Fork>(value);
}

std::uint32_t height_of(Value value) {
    return is_draft(value) ? fork_of(value).height : 0;
}

Value fork(Arena& arena, Value left, Value right) {
    if (size_of(left) == 0 || size_of(right) == 0)
        return size_of(left) == 0 ? right : left;
    const std::size_t size = size_of(left) + size_of(right);
    if (size > UINT32_MAX)
        throw LimitExceeded{Limit::memory};
    Fork& made = arena.allocate<Fork>(1)[0];
    made = {
        {static_cast<std::uint32_t>(size), {}}, left, right, std::max(height_of(left), height_of(right)) + 1};
    return make_draft(left.kind(), made);
}

// The heights may differ by two.
Value rotated(Arena& arena, Value left, Value right) {
    if (height_of(left) > height_of(right) + 1) {
        const Fork& high = fork_of(left);
        if (height_of(high.left) >= height_of(high.right))
            return fork(arena, high.left, fork(arena, high.right, right));
        const Fork& inner = fork_of(high.right);
        return fork(arena, fork(arena, high.left, inner.left), fork(arena, inner.right, right));
    }
    if (height_of(right) > height_of(left) + 1) {
        const Fork& high = fork_of(right);
        if (height_of(high.right) >= height_of(high.left))
            return fork(arena, fork(arena, left, high.left), high.right);
        const Fork& inner = fork_of(high.left);
        return fork(arena, fork(arena, left, inner.left), fork(arena, inner.right, high.right));
    }
    return fork(arena, left, right);
}

// Both ropes must be balanced, and neither may be empty. The result is balanced too.
Value link_balanced(Arena& arena, Value left, Value right) {
    if (height_of(left) > height_of(right) + 1)
        return rotated(arena, fork_of(left).left, link_balanced(arena, fork_of(left).right, right));
    if (height_of(right) > height_of(left) + 1)
        return rotated(arena, link_balanced(arena, left, fork_of(right).left), fork_of(right).right);
    return fork(arena, left, right);
}

Value balanced(Arena& arena, Value root) {
    return is_draft(root) ? link_balanced(arena, fork_of(root).left, fork_of(root).right) : root;
}

// A piece keeps its flags, so that it can still grow in place.
Value cut_piece(Value piece, std::size_t from, std::size_t to) {
    const Flag flags = ValueBits::flags(piece);
    return piece.is_string() ? make_string(piece.as_string().substr(from, to - from), flags)
                             : make_array(piece.items().subspan(from, to - from), flags);
}

Value cut_with(Value (*rejoin)(Arena&, Value, Value), Arena& arena, Value whole, std::size_t from,
               std::size_t to) {
    if (!is_draft(whole))
        return cut_piece(whole, from, to);
    if (to - from == size_of(whole))
        return whole;
    const Fork& top = fork_of(whole);
    const std::size_t middle = size_of(top.left);
    if (to <= middle)
        return cut_with(link_balanced, arena, top.left, from, to);
    if (from >= middle)
        return cut_with(link_balanced, arena, top.right, from - middle, to - middle);
    return rejoin(arena, cut_with(link_balanced, arena, top.left, from, middle),
                  cut_with(link_balanced, arena, top.right, 0, to - middle));
}

template <class Cell>
Cell* copy_cells(Value whole, std::size_t from, std::size_t to, Cell* out) {
    if (!is_draft(whole))
        return std::copy_n(static_cast<const Cell*>(ValueBits::cells(whole)) + from, to - from, out);
    const Fork& top = fork_of(whole);
    const std::size_t middle = size_of(top.left);
    if (from < middle)
        out = copy_cells(top.left, from, std::min(to, middle), out);
    return to > middle ? copy_cells(top.right, std::max(from, middle) - middle, to - middle, out) : out;
}

template <class Cell>
Value copy_both(Arena& arena, Value left, Value right) {
    const std::span<Cell> cells = arena.allocate<Cell>(size_of(left) + size_of(right));
    copy_cells(right, 0, size_of(right), copy_cells(left, 0, size_of(left), cells.data()));
    return ValueBits::make_view(left.kind(), cells.data(), cells.size(), Flag::joined);
}

Value merged(Arena& arena, Value left, Value right) {
    return left.is_string() ? copy_both<char>(arena, left, right) : copy_both<Value>(arena, left, right);
}

bool are_short(Value left, Value right) {
    return (size_of(left) + size_of(right)) * (left.is_string() ? 1 : sizeof(Value)) <= short_piece;
}

} // namespace

Value link(Arena& arena, Value left, Value right) {
    if (size_of(left) == 0 || size_of(right) == 0)
        return fork(arena, left, right);
    if (is_draft(left) && are_short(fork_of(left).right, right))
        return fork(arena, fork_of(left).left, merged(arena, fork_of(left).right, right));
    if (is_draft(right) && are_short(left, fork_of(right).left))
        return fork(arena, merged(arena, left, fork_of(right).left), fork_of(right).right);
    return fork(arena, balanced(arena, left), balanced(arena, right));
}

Value cut(Arena& arena, Value whole, std::size_t from, std::size_t to) {
    return cut_with(fork, arena, flat_if_known(whole), from, to);
}

Value item(Value array, std::size_t index) {
    Value found;
    copy_cells(array, index, index + 1, &found);
    return found;
}

void copy_text(Value string, std::size_t from, std::size_t to, char* out) {
    copy_cells(string, from, to, out);
}

Value flatten(Arena& arena, Value whole) {
    return is_draft(whole) ? merged(arena, fork_of(whole).left, fork_of(whole).right) : whole;
}

} // namespace pegvm::vm::rope
