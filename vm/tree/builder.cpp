#include "vm/tree/builder.hpp"

namespace pegvm::vm {

TreeBuilder::TreeBuilder(MemoryBudget& budget)
    : tree_(budget), frames_(budget), pending_(budget), resume_(budget) {}

void TreeBuilder::begin(const TreeCode& code, std::string_view input) {
    tree_.code = &code;
    tree_.input = input;
    tree_.nodes.clear();
    frames_.clear();
    pending_.clear();
    resume_.clear();
}

void TreeBuilder::read(const Mark* marks, const Mark* stored) {
    for (;;) {
        const Mark mark = *marks++;
        if (mark.tag >= TreeCode::first_kind_tag) {
            const std::uint32_t kind = mark.tag - TreeCode::first_kind_tag;
            if (tree_.code->kinds[kind].terminal)
                add_leaf(kind, mark.position, (marks++)->position);
            else
                close(kind, mark.position);
        } else if (mark.tag == TreeCode::open_tag) {
            frames_.push_back({mark.position, static_cast<std::uint32_t>(pending_.size())});
        } else if (mark.tag == TreeCode::reopen_tag) {
            const Frame frame = pop_frame();
            frames_.push_back(frame);
            frames_.push_back(frame);
        } else if (mark.tag == TreeCode::drop_tag) {
            pop_frame();
        } else if (mark.tag == splice_tag) {
            resume_.push_back(marks);
            marks = stored + mark.position;
        } else if (resume_.empty()) {
            return;
        } else {
            marks = resume_.back();
            resume_.pop_back();
        }
    }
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
    pending_.push_back({kind, pos, end, NodeRecord::no_parent, 0, 0});
}

void TreeBuilder::close(std::uint32_t kind, std::uint32_t end) {
    const Frame frame = pop_frame();
    const NodeRecord node =
        make_parent(kind, frame.pos, end, frame.first_pending, pending_.size() - frame.first_pending);
    pending_.resize(frame.first_pending);
    pending_.push_back(node);
}

NodeRecord TreeBuilder::make_parent(std::uint32_t kind, std::uint32_t pos, std::uint32_t end,
                                    std::size_t first_pending, std::size_t count) {
    if (pos > end)
        throw InvalidProgram{"a node ends before it starts"};
    const std::uint32_t first_child = settle(pending_.data() + first_pending, count);
    return {kind, pos, end, NodeRecord::no_parent, first_child, static_cast<std::uint32_t>(count)};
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
    const NodeRecord root =
        pending_.size() == 1 ? pending_[0] : make_parent(0, 0, length, 0, pending_.size());
    return {&tree_, settle(&root, 1)};
}

} // namespace pegvm::vm
