#include "vm/tree/builder.hpp"

#include "vm/text/utf8.hpp"

// Computed goto is an extension that GCC and Clang share.
#pragma GCC diagnostic ignored "-Wpedantic"

namespace pegvm::vm {
namespace {

// The most records that one action adds, plus room for the root and the record after it.
constexpr std::uint32_t record_headroom = 4;
constexpr std::uint32_t frame_headroom = TreeAction::most_opens + 2;
constexpr std::uint32_t frames_between_checks = 512;

[[noreturn, gnu::cold]] void reject_marks(const char* reason) {
    throw InvalidProgram{reason};
}

// The outermost record of the subtree that begins at `first`.
std::uint32_t outermost_at(const NodeRecord* records, std::uint32_t first) {
    return first + static_cast<std::uint32_t>(records[first].link);
}

} // namespace

TreeBuilder::TreeBuilder(MemoryBudget& budget)
    : labels_(budget), records_(budget), frames_(budget), resumptions_(budget), trivia_order_(budget, *this) {
}

TapeReader& TreeBuilder::begin(const TreeCode& code, std::string_view input, Alphabet alphabet,
                               const Origin* origin) {
    if (tree_.code != &code) {
        tree_.code = nullptr;
        labels_.resize(code.labels.size());
        for (std::size_t index = labels_.size(); index-- > 0;) {
            const auto [kind, wraps] = code.labels[index];
            const NodeKind& of = code.kinds[kind];

            labels_[index] = {of.type,
                              &tree_,
                              static_cast<std::uint64_t>(name_id(of.type)),
                              wraps ? labels_[index + 1].levels + 1 : 1,
                              of.has_raw,
                              of.trivia,
                              of.error,
                              of.level != 0};
        }
    }
    tree_.code = &code;
    tree_.roles_are_labels = !code.role_labels.empty();
    tree_.labels = labels_.data();
    tree_.input = input.data();
    tree_.alphabet = alphabet;
    tree_.origin = origin;
    tree_.forget_index();
    frames_.assign(frame_headroom + 1, {});
    records_.reserve(record_headroom + 1);
    resumptions_.clear();
    top_ = {records_.data(), 0, frames_.data()};
    first_pos_.reset();
    candidate_.reset();
    return code.keeps_trivia && code.trivia_follows_tokens ? trivia_order_.begin(code) : *this;
}

void TreeBuilder::read(const Mark* marks, const Mark* stored) {
    if (tree_.code->trivia_follows_tokens)
        run<true>(marks, stored);
    else
        run<false>(marks, stored);
}

[[gnu::always_inline]] inline TreeBuilder::Top TreeBuilder::with_room(Top top) {
    const auto depth = static_cast<std::size_t>(top.frame - frames_.data());
    // Links have 31 bits.
    if (top.count > INT32_MAX - record_headroom)
        throw LimitExceeded{Limit::memory};
    frames_.reserve(depth + frame_headroom + frames_between_checks);
    records_.reserve(top.count + record_headroom + 1);
    top.records = records_.data();
    top.frame = frames_.data() + depth;
    return top;
}

[[gnu::always_inline]] inline TreeBuilder::Frame TreeBuilder::pop_frame(Top& top) const {
    if (top.frame == frames_.data()) [[unlikely]]
        reject_marks("a node ends that was not begun");
    return *top.frame--;
}

// Appends the record as the parent of all the records since the frame was opened.
[[gnu::always_inline]] inline void TreeBuilder::add(Top& top, Frame frame, NodeRecord record) {
    const auto size = static_cast<std::int32_t>(top.count - frame.first);
    // If the node has no children, `outermost` is the link of the new record itself, and becomes 0.
    std::int32_t& outermost = top.records[frame.first].link;
    record.link = size == 0 ? 0 : outermost - size;
    top.records[top.count++] = record;
    outermost = size;
}

// An empty node lies at the end of the last token, so that its parent does not take in the trivia after that.
std::uint32_t TreeBuilder::place_of_empty(Top top, std::uint32_t pos) {
    if (top.token_end == 0 && !first_pos_)
        first_pos_ = top.frame != frames_.data() ? frames_[1].pos : pos;
    return top.token_end != 0 ? top.token_end : first_pos_.value_or(0);
}

template <bool trivia_follows>
[[gnu::always_inline]] inline NodeRecord TreeBuilder::span_of(Top& top, Frame frame, std::uint32_t tag,
                                                              std::uint32_t end) {
    if constexpr (!trivia_follows) {
        if (frame.pos > end) [[unlikely]]
            reject_marks("a node ends before it starts");
        return {tag, frame.pos, end};
    }
    if (top.token_end <= frame.pos) {
        const std::uint32_t place = top.token_end != 0 ? top.token_end : place_of_empty(top, frame.pos);
        return {tag, place, place};
    }
    // Empty nodes before the parent's first token are moved to the parent's start.
    for (NodeRecord* empty = top.records + frame.first;
         empty != top.records + top.count && empty->pos < frame.pos; ++empty)
        empty->pos = empty->end = frame.pos;
    return {tag, frame.pos, top.token_end};
}

template <bool trivia_follows>
[[gnu::always_inline]] inline void TreeBuilder::add_leaf(Top& top, const TreeAction& action,
                                                         std::uint32_t pos, std::uint32_t end) {
    top.last = {pos, top.count};
    std::fill_n(top.frame + 1, TreeAction::most_opens, top.last);
    top.frame += action.opens;
    if (pos >= end) [[unlikely]] {
        if (pos > end)
            reject_marks("a node ends before it starts");
        if constexpr (trivia_follows)
            pos = end = place_of_empty(top, pos);
    } else if constexpr (trivia_follows) {
        top.token_end = end;
    }
    top.records[top.count++] = {action.tag, pos, end, 0};
}

[[gnu::always_inline]] inline bool TreeBuilder::collapses(const Top& top, const TreeAction& action,
                                                          Frame frame, const NodeRecord& record) {
    const std::uint32_t last = top.count - 1;
    return (action.flags & TreeAction::collapses) != 0 && top.count > frame.first &&
           outermost_at(top.records, frame.first) == last && top.records[last].pos == record.pos &&
           top.records[last].end == record.end;
}

template <bool trivia_follows>
[[gnu::always_inline]] inline void TreeBuilder::close_shaped(Top& top, const TreeAction& action,
                                                             std::uint32_t end) {
    const Frame frame = pop_frame(top);
    const NodeRecord record = span_of<trivia_follows>(top, frame, action.tag, end);
    const bool is_made =
        (action.flags & TreeAction::dissolves) == 0 && !collapses(top, action, frame, record);
    if ((action.flags & TreeAction::may_be_root) != 0)
        candidate_ = {record, is_made, (action.flags & TreeAction::is_token) != 0, top.count - frame.first};
    if (is_made)
        add(top, top.last = frame, record);
}

template <bool trivia_follows>
void TreeBuilder::run(const Mark* mark, const Mark* stored) {
#define PEGVM_HANDLER(name) &&do_##name,
    static const void* const handlers[] = {PEGVM_TREE_OPS(PEGVM_HANDLER)};
#undef PEGVM_HANDLER
    const TreeAction* const actions = tree_.code->actions.data();
    const TreeAction* action = nullptr;
    Top top = top_;
    // How many more actions are sure to have room. Each adds at most two records.
    std::ptrdiff_t room = 0;

#define DISPATCH                                                                                             \
    do {                                                                                                     \
        action = actions + mark->tag;                                                                        \
        goto* handlers[static_cast<std::size_t>(action->op)];                                                \
    } while (false)
#define NEXT                                                                                                 \
    do {                                                                                                     \
        ++mark;                                                                                              \
        if (--room < 0) [[unlikely]]                                                                         \
            goto make_room;                                                                                  \
        DISPATCH;                                                                                            \
    } while (false)

    const auto close = [&](std::uint32_t tag) __attribute__((always_inline)) {
        top.last = pop_frame(top);
        add(top, top.last, span_of<trivia_follows>(top, top.last, tag, mark->position));
    };
    // Damaged code could make two nodes overlap.
    const auto check_last = [&]() __attribute__((always_inline)) {
        if (top.last.first < top.frame->first || top.last.first >= top.count) [[unlikely]]
            reject_marks("a node lacks its first child");
    };
    const auto leaf = [&]() __attribute__((always_inline)) {
        ++mark;
        add_leaf<trivia_follows>(top, *action, mark[-1].position, mark->position);
    };
    const auto character = [&]() __attribute__((always_inline)) {
        std::uint32_t pos = mark->position;
        while (pos > 0 && is_continuation(static_cast<std::uint8_t>(tree_.input[--pos]))) {
        }
        add_leaf<trivia_follows>(top, *action, pos, mark->position);
    };
    const auto fixed = [&]() __attribute__((always_inline)) {
        add_leaf<trivia_follows>(top, *action, mark->position - action->length, mark->position);
    };

make_room:
    top = with_room(top);
    room =
        std::min(static_cast<std::ptrdiff_t>(records_.capacity() - record_headroom - top.count) / 2,
                 (frames_.data() + frames_.capacity() - frame_headroom - top.frame) / TreeAction::most_opens);
    DISPATCH;

do_stop:
    if (resumptions_.empty()) {
        top_ = with_room(top);
        return;
    }
    mark = resumptions_.back();
    resumptions_.pop_back();
    NEXT;
do_splice:
    resumptions_.push_back(mark);
    mark = stored + mark->position;
    DISPATCH;
do_open:
    std::fill_n(top.frame + 1, TreeAction::most_opens, Frame{mark->position, top.count});
    top.frame += action->opens;
    NEXT;
do_reopen:
    top.frame[1] = *top.frame;
    ++top.frame;
    NEXT;
do_resume:
    check_last();
    *++top.frame = top.last;
    NEXT;
do_close:
    close(action->tag);
    NEXT;
do_drop:
    pop_frame(top);
    NEXT;
do_wrap:
    check_last();
    add(top, top.last, {action->tag, top.records[top.count - 1].pos, top.records[top.count - 1].end});
    NEXT;
do_leaf:
    leaf();
    NEXT;
do_fixed:
    fixed();
    NEXT;
do_character:
    character();
    NEXT;
do_leaf_close:
    leaf();
    close(action->outer);
    NEXT;
do_fixed_close:
    fixed();
    close(action->outer);
    NEXT;
do_character_close:
    character();
    close(action->outer);
    NEXT;
do_role:
    check_last();
    if (std::uint32_t& tag = top.records[top.count - 1].tag; tag >> NodeRecord::label_bits == Role::plain)
        tag |= action->tag;
    NEXT;
do_drop_role:
    for (std::uint32_t index = pop_frame(top).first; index < top.count; ++index) {
        index = outermost_at(top.records, index);
        if (std::uint32_t& tag = top.records[index].tag; tag >> NodeRecord::label_bits == Role::plain)
            tag |= action->tag;
    }
    NEXT;
do_token:
    ++mark;
    top.token_end = mark->position > mark[-1].position ? mark->position : top.token_end;
    NEXT;
do_close_shaped:
    close_shaped<trivia_follows>(top, *action, mark->position);
    NEXT;
do_trivia_leaf:
    *++top.frame = {mark->position, top.count};
    ++mark;
do_trivia_close : {
    const Frame frame = pop_frame(top);
    const NodeRecord record{action->tag, frame.pos, mark->position};
    if (record.pos >= record.end)
        top.count = frame.first;
    else if (!collapses(top, *action, frame, record))
        add(top, frame, record);
    // No node may be wrapped after trivia.
    top.last.first = UINT32_MAX;
    NEXT;
}
#undef NEXT
#undef DISPATCH
}

// Widens the root to include the trivia and the errors around it. If the root cannot have children, or there
// is none, a new root is added.
void TreeBuilder::take_in_all(std::uint32_t length) {
    NodeRecord* const records = top_.records;
    std::uint32_t first = 0;
    while (first < top_.count && labels_[records[outermost_at(records, first)].label()].trivia)
        first = outermost_at(records, first) + 1;
    NodeRecord root{Role::added_root << NodeRecord::label_bits, 0, length};
    if (first < top_.count) {
        const std::uint32_t index = outermost_at(records, first);
        const NodeRecord made = records[index];
        if (labels_[made.label()].levels > 1) {
            root.tag = tree_.code->labels[made.label()].kind;
            records[index].tag = made.label() + 1;
        } else if (made.link < 0 || !labels_[made.label()].has_raw || (candidate_ && !candidate_->is_token)) {
            root.tag = made.label();
            records[first].link += made.link;
            std::copy(records + index + 1, records + top_.count--, records + index);
        }
    }
    add(top_, {}, root);
}

void TreeBuilder::drop_trailing_trivia() {
    const NodeRecord* const records = top_.records;
    while (top_.count > 0) {
        const NodeRecord* last = records + top_.count - 1;
        if (!labels_[last->label()].trivia || (candidate_ && last->pos < candidate_->record.end))
            return;
        while (last->link < 0)
            last += last->link;
        top_.count = static_cast<std::uint32_t>(last - records);
    }
}

Node TreeBuilder::finish(std::uint32_t length) {
    if (tree_.code->keeps_trivia && tree_.code->trivia_follows_tokens)
        trivia_order_.finish();
    const bool takes_in_trivia = tree_.code->keeps_trivia && tree_.origin == nullptr;
    if (tree_.origin != nullptr)
        drop_trailing_trivia();
    const NodeRecord* const records = top_.records;
    // Trivia that is left out of the tree still widens the root.
    const NodeRecord last = candidate_       ? candidate_->record
                            : top_.count > 0 ? records[top_.count - 1]
                                             : NodeRecord();
    const bool had_trivia = takes_in_trivia && (last.pos > 0 || last.end < length);
    if (candidate_ && !candidate_->is_made) {
        const std::uint32_t outer =
            candidate_->is_token ? Role::added_root << NodeRecord::label_bits : candidate_->record.tag;
        add(top_, {},
            had_trivia || top_.count > candidate_->count ? NodeRecord{outer, 0, length} : candidate_->record);
    } else if (had_trivia || top_.count == 0 || outermost_at(records, 0) != top_.count - 1 ||
               labels_[records[top_.count - 1].label()].trivia) {
        take_in_all(length);
    }
    top_.records[top_.count] = {.link = -1};
    tree_.records = records;
    tree_.root = top_.count - 1;
    return tree_.node_at(tree_.root);
}

} // namespace pegvm::vm
