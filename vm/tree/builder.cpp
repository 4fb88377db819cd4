#include "vm/tree/builder.hpp"

#include <span>

namespace pegvm::vm {

TreeBuilder::TreeBuilder(MemoryBudget& budget)
    : tree_(budget), frames_(budget), pending_(budget), walker_(budget) {}

void TreeBuilder::begin(const TreeCode& code, std::string_view input) {
    tree_.code = &code;
    tree_.input = input;
    tree_.nodes.clear();
    frames_.clear();
    pending_.clear();
}

void TreeBuilder::read(const Mark* marks, const Mark* stored) {
    walker_.walk(marks, stored, [&](Mark mark, const Mark*& rest) {
        if (mark.tag >= TreeCode::first_kind_tag) {
            const std::uint32_t kind = mark.tag - TreeCode::first_kind_tag;
            if (tree_.code->kinds[kind].terminal)
                add_leaf(kind, mark.position, (rest++)->position);
            else
                close(kind, mark.position);
        } else if (mark.tag == TreeCode::open_tag) {
            frames_.push_back({mark.position, static_cast<std::uint32_t>(pending_.size()),
                               static_cast<std::uint32_t>(tree_.nodes.size())});
        } else if (mark.tag == TreeCode::reopen_tag) {
            const Frame frame = pop_frame();
            frames_.push_back(frame);
            frames_.push_back(frame);
        } else {
            drop(mark.tag - TreeCode::drop_tag);
        }
    });
}

TreeBuilder::Frame TreeBuilder::pop_frame() {
    if (frames_.empty() || frames_.back().first_pending > pending_.size())
        throw InvalidProgram{"a node ends that was not begun"};
    const Frame frame = frames_.back();
    frames_.pop_back();
    return frame;
}

void TreeBuilder::add_leaf(std::uint32_t kind, std::uint32_t pos, std::uint32_t end) {
    if (pos > end)
        throw InvalidProgram{"a node ends before it starts"};
    add({kind % TreeCode::most_kinds, Role::plain, pos, end, NodeRecord::no_parent, 0, 0});
    if (pos == end && !tree_.code->kinds[kind].trivia)
        place_if_empty(tree_.nodes.size());
}

void TreeBuilder::add(const NodeRecord& node) {
    if (node.pos != node.end || !is_trivia(node))
        pending_.push_back(node);
}

void TreeBuilder::close(std::uint32_t kind, std::uint32_t end) {
    const Frame frame = pop_frame();
    if (tree_.code->trivia_follows_tokens && !tree_.code->kinds[kind].trivia)
        return close_before_trivia(kind, frame);
    const NodeRecord node =
        make_parent(kind, frame.pos, end, frame.first_pending, pending_.size() - frame.first_pending);
    pending_.resize(frame.first_pending);
    add(node);
}

void TreeBuilder::drop(std::uint32_t role) {
    const Frame frame = pop_frame();
    if (role != Role::plain)
        for (NodeRecord& node : std::span(pending_.begin() + frame.first_pending, pending_.end()))
            if (node.role == Role::plain)
                node.role = role % Role::count;
    place_if_empty(frame.first_settled);
}

// The index after the last pending node below `from` that is not trivia, or `floor`.
std::size_t TreeBuilder::before_trivia(std::size_t from, std::size_t floor) const {
    while (from > floor && is_trivia(pending_[from - 1]))
        --from;
    return from;
}

// The node ends with its last token, and leaves the trivia after that to its parent.
void TreeBuilder::close_before_trivia(std::uint32_t kind, const Frame& frame) {
    const std::size_t first = frame.first_pending, after = before_trivia(pending_.size(), first);
    const std::uint32_t end = after > first ? std::max(pending_[after - 1].end, frame.pos) : frame.pos;
    const NodeRecord node = make_parent(kind, frame.pos, end, first, after - first);
    replace_pending(first, after - first, &node, 1);
    if (end == frame.pos)
        place_if_empty(frame.first_settled);
}

// An empty node was matched after the trivia that follows its sibling. It goes before that trivia, so that
// its parent's end does not take the trivia in.
void TreeBuilder::place_if_empty(std::size_t first_settled) {
    if (!tree_.code->trivia_follows_tokens || frames_.empty())
        return;
    const std::size_t floor = frames_.back().first_pending, after = before_trivia(pending_.size(), floor);
    if (after <= floor || pending_[after - 1].pos != pending_[after - 1].end)
        return;
    const std::size_t place = before_trivia(after - 1, floor);
    if (place == floor)
        return;
    std::rotate(pending_.data() + place, pending_.data() + after - 1, pending_.data() + after);
    const std::uint32_t position = pending_[place].pos = pending_[place].end = pending_[place - 1].end;
    for (NodeRecord& inner : std::span(tree_.nodes.begin() + first_settled, tree_.nodes.end()))
        if (inner.pos == inner.end)
            inner.pos = inner.end = position;
}

void TreeBuilder::replace_pending(std::size_t first, std::size_t count, const NodeRecord* nodes,
                                  std::size_t new_count) {
    const std::size_t following = pending_.size() - first - count;
    pending_.resize(first + new_count + following);
    if (following > 0)
        std::memmove(pending_.data() + first + new_count, pending_.data() + first + count,
                     following * sizeof *nodes);
    std::copy_n(nodes, new_count, pending_.data() + first);
}

NodeRecord TreeBuilder::make_parent(std::uint32_t kind, std::uint32_t pos, std::uint32_t end,
                                    std::size_t first_pending, std::size_t count) {
    if (pos > end)
        throw InvalidProgram{"a node ends before it starts"};
    const std::uint32_t first_child = settle(pending_.data() + first_pending, count);
    return {kind % TreeCode::most_kinds,      Role::plain, pos, end, NodeRecord::no_parent, first_child,
            static_cast<std::uint32_t>(count)};
}

// Gives the nodes their final places, which only now lets their children point to them.
std::uint32_t TreeBuilder::settle(const NodeRecord* siblings, std::size_t count) {
    const auto first = static_cast<std::uint32_t>(tree_.nodes.size());
    tree_.nodes.resize(first + count);
    NodeRecord* const nodes = tree_.nodes.data();
    for (std::uint32_t i = 0; i < count; ++i) {
        const NodeRecord node = nodes[first + i] = siblings[i];
        for (std::uint32_t child = 0; child < node.child_count; ++child)
            nodes[node.first_child + child].parent = first + i;
    }
    return first;
}

Node TreeBuilder::finish(std::uint32_t length) {
    const NodeRecord* made = std::find_if_not(pending_.begin(), pending_.end(),
                                              [&](const NodeRecord& node) { return is_trivia(node); });
    if (made != pending_.end() && pending_.size() == 1)
        return {&tree_, settle(made, 1)};
    // The root takes in the trivia around it. If it cannot have children, or is absent, it gets a parent.
    std::uint32_t kind = 0;
    const bool takes_in = made != pending_.end() && !tree_.code->kinds[made->kind].terminal;
    if (takes_in) {
        kind = made->kind;
        replace_pending(static_cast<std::size_t>(made - pending_.begin()), 1,
                        tree_.nodes.data() + made->first_child, made->child_count);
    }
    NodeRecord root = make_parent(kind, 0, length, 0, pending_.size());
    if (!takes_in)
        root.role = Role::added_root;
    return {&tree_, settle(&root, 1)};
}

} // namespace pegvm::vm
