// The AST machine's dispatch loop, and what must be inlined into it.

#include "vm/ast/machine.hpp"
#include "vm/ast/node.hpp"
#include "vm/ast/operators/coerce.hpp"
#include "vm/ast/operators/operators.hpp"
#include "vm/ast/operators/text.hpp"
#include "vm/value/byte_text.hpp"
#include "vm/value/join.hpp"
#include "vm/value/plain_number.hpp"

#include <utility>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

// Computed goto is an extension that GCC and Clang share.
#pragma GCC diagnostic ignored "-Wpedantic"

namespace pegvm::vm {
namespace {

constexpr auto load = ValueBits::load;

[[noreturn, gnu::cold]] void reject(const char* reason) {
    throw InvalidProgram{reason};
}

// The text without `front` code points at its start and `back` at its end.
[[gnu::noinline]] std::string_view any_inner_text(std::string_view text, std::uint32_t front,
                                                  std::uint32_t back) {
    const std::size_t first = offset_from_start(text, front);
    return text.substr(first, std::max(first, offset_from_end(text, back)) - first);
}

[[gnu::always_inline]] inline std::string_view inner_text(std::string_view text, std::uint32_t front,
                                                          std::uint32_t back) {
    if (text.size() < 2 || ((text.front() | text.back()) & 0x80) != 0) [[unlikely]]
        return any_inner_text(text, front, back);
    if ((std::uint64_t{back} << 32 | front) == (std::uint64_t{1} << 32 | 1)) [[likely]]
        return {text.data() + 1, text.size() - 2};
    if ((front | back) > 1)
        return any_inner_text(text, front, back);
    return {text.data() + front, text.size() - front - back};
}

std::string_view without_ends(std::string_view text, std::string_view characters) {
    const auto is_listed = [&](char byte) {
        bool found = false;
        for (const char each : characters)
            found |= each == byte;
        return found;
    };
    while (!text.empty() && is_listed(text.front()))
        text.remove_prefix(1);
    while (!text.empty() && is_listed(text.back()))
        text.remove_suffix(1);
    return text;
}

enum class Sought : std::uint8_t { backslash, non_ascii };

// Bytes up to `readable_end` may be loaded, which saves most strings a loop over their last few.
template <Sought Wanted>
[[gnu::always_inline]] inline bool has(std::string_view text, [[maybe_unused]] const char* readable_end) {
#if defined(__SSE2__)
    const char* const end = text.data() + text.size();
    if (readable_end - end >= 32) [[likely]] {
        const auto find = [](const char* at) {
            const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(at));
            return static_cast<std::uint32_t>(_mm_movemask_epi8(
                Wanted == Sought::backslash ? _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\\')) : bytes));
        };
        for (const char* at = text.data();; at += 32) {
            const std::uint32_t found = find(at) | find(at + 16) << 16;
            if (end - at <= 32)
                return (found & ((std::uint64_t{1} << (end - at)) - 1)) != 0;
            if (found != 0)
                return true;
        }
    }
#endif
    return Wanted == Sought::backslash ? text.find('\\') != text.npos : !is_ascii(text);
}

[[gnu::always_inline]] inline Value object_of(Arena& arena, Value keys, const Value* values,
                                              std::uint32_t count) {
    const std::span<Member> members = arena.allocate<Member>(count);
    const Value* const names = static_cast<const Value*>(ValueBits::cells(keys));
    for (std::uint32_t index = 0; index < count; ++index)
        members[index] = {
            {static_cast<const char*>(ValueBits::cells(names[index])), ValueBits::size(names[index])},
            load(values[index])};
    return make_object(members);
}

Value append(Arena& arena, Value list, const Value& item) {
    if (!list.is_array())
        reject("an AST loop has lost its list");
    const Value parts[] = {list, make_array({&item, 1}, Flag::temporary)};
    return join(arena, Kind::array, parts);
}

} // namespace

[[gnu::always_inline]] inline Value AstMachine::position(std::uint32_t offset) const {
    return make_int(first_position_ + (uses_index_ ? index_.units_before(offset) : offset));
}

[[gnu::always_inline]] inline Value AstMachine::text_of(std::string_view piece) {
    if (may_need_widening_ && has<Sought::non_ascii>(piece, input_.data() + input_.size())) [[unlikely]]
        return text_of_bytes(workspace_.arena, piece);
    return make_string(piece);
}

// An array of the values that are not skipped.
[[gnu::always_inline]] inline Value AstMachine::collect(const Value* first, const Value* last) {
    Value* const items = workspace_.arena.allocate<Value>(static_cast<std::uint32_t>(last - first)).data();
    Value* out = items;
    workspace_.arena.prefetch();
    for (; first != last; ++first)
        if (const Value item = load(*first); !is_absent(item)) [[likely]]
            *out++ = item;
    return make_array({items, out});
}

// An object of the keys and values that alternate between skipped markers.
[[gnu::always_inline]] inline Value AstMachine::collect_pairs(const Value* first, const Value* last) {
    Member* const members =
        workspace_.arena.allocate<Member>(static_cast<std::uint32_t>(last - first) / 2).data();
    Member* out = members;
    workspace_.arena.prefetch();
    // A bit for each length of a key. Keys of different lengths need no comparing.
    std::uint64_t lengths = 0;
    std::uint64_t repeated_lengths = 0;
    while (last - first >= 2) {
        Value key = load(*first);
        if (!ValueBits::is_flat_string(key)) [[unlikely]] {
            if (is_absent(key)) {
                ++first;
                continue;
            }
            key = to_text(workspace_, key);
        }
        const std::size_t length = ValueBits::size(key);
        *out++ = {{static_cast<const char*>(ValueBits::cells(key)), length}, load(first[1])};
        const std::uint64_t bit = std::uint64_t{1} << length % 64;
        repeated_lengths |= lengths & bit;
        lengths |= bit;
        first += 2;
    }
    const std::span<Member> all(members, out);
    return make_object(repeated_lengths == 0 ? all : workspace_.keys.merge_repeats(all));
}

void AstMachine::run(const Mark* mark, const Mark* stored) {
    static const void* const handlers[] = {
#define X(name, ...) &&do_##name,
        PEGVM_AST_INSTRUCTIONS(X)
#undef X
    };
    const AstInstruction* const code = code_->instructions.data();
    const Value* const constants = code_->constants.values().data();
    const AstInstruction* ip = nullptr;
    // The stack always has the code's headroom above `top` when an action starts.
    Value* top = stack_.end();
    Frame* frame = frames_.end();

#define DISPATCH goto* handlers[static_cast<std::size_t>(ip->op)]
#define JUMP(address)                                                                                        \
    do {                                                                                                     \
        ip = code + (address);                                                                               \
        DISPATCH;                                                                                            \
    } while (false)
#define NEXT                                                                                                 \
    do {                                                                                                     \
        ++ip;                                                                                                \
        DISPATCH;                                                                                            \
    } while (false)
#define NEXT_MARK JUMP((++mark)->tag)
// Ends an action with its node's value.
#define GIVE(value)                                                                                          \
    do {                                                                                                     \
        *top++ = (value);                                                                                    \
        if (top > stack_limit_) [[unlikely]]                                                                 \
            top = grow_stack(top);                                                                           \
        NEXT_MARK;                                                                                           \
    } while (false)
// Like GIVE, for a leaf that often comes many times in a row.
#define GIVE_AND_REPEAT(value, action)                                                                       \
    do {                                                                                                     \
        *top++ = (value);                                                                                    \
        if (top > stack_limit_) [[unlikely]]                                                                 \
            top = grow_stack(top);                                                                           \
        ++mark;                                                                                              \
        if (mark->tag == mark[-2].tag)                                                                       \
            goto action;                                                                                     \
        JUMP(mark->tag);                                                                                     \
    } while (false)

    // These check what the verifier cannot, because it depends on the order of the marks.
    const auto take_leaf = [&]() __attribute__((always_inline)) {
        const std::uint32_t start = mark->position;
        const std::uint32_t end = (++mark)->position;
        if (start > end) [[unlikely]]
            reject("a leaf ends before it starts");
        return std::string_view(input_.data() + start, end - start);
    };
    const auto last_values = [&](std::uint32_t count) __attribute__((always_inline)) {
        if (top - stack_.data() < count) [[unlikely]]
            reject("a node lacks its children");
        return top - count;
    };
    const auto pop_frame = [&]() __attribute__((always_inline)) {
        if (frame == frames_.data() || stack_.data() + frame[-1].height > top) [[unlikely]]
            reject("a node lacks its frame");
        return stack_.data() + (--frame)->height;
    };
    const auto push_frame = [&](Frame pushed) __attribute__((always_inline)) {
        if (frame == frames_limit_) [[unlikely]]
            frame = grow_frames(frame);
        *frame++ = pushed;
    };
    const auto enter = [&](std::uint32_t start, Value * children) __attribute__((always_inline)) {
        node_ = {start, mark->position, children, top, {}, {}};
    };

    JUMP(mark->tag);

do_stop:
    if (splices_.empty()) {
        stack_.resize(top - stack_.data());
        frames_.resize(frame - frames_.data());
        return;
    }
    mark = splices_.back().mark;
    splices_.pop_back();
    NEXT_MARK;
do_splice:
    workspace_.spend(1);
    splices_.push_back({mark});
    mark = stored + mark->position;
    JUMP(mark->tag);

do_open:
    push_frame({mark->position, static_cast<std::uint32_t>(top - stack_.data())});
    NEXT_MARK;
do_reopen:
    pop_frame();
    push_frame(*frame++);
    NEXT_MARK;
do_drop:
    pop_frame();
    NEXT_MARK;
do_discard:
    top = pop_frame();
    labels_.forget_from(static_cast<std::size_t>(top - stack_.data()));
    NEXT_MARK;
do_label:
    labels_.give(ip->a, static_cast<std::size_t>(pop_frame() - stack_.data()),
                 static_cast<std::size_t>(top - stack_.data()));
    NEXT_MARK;
do_skip:
    GIVE(make_absent());
do_token_end:
    take_leaf();
    NEXT_MARK;

do_give_constant:
    GIVE(constants[ip->a]);
do_give_child:
    top = last_values(ip->a);
    *top = settled(load(top[ip->b]));
    ++top;
    NEXT_MARK;
do_give_array : {
    const Value* const last = std::exchange(top, last_values(ip->a));
    const Value array = collect(top, last);
    GIVE(array);
}
do_give_tuple : {
    top = last_values(ip->a);
    const std::span<Value> items = workspace_.arena.allocate<Value>(ip->a);
    for (std::size_t index = 0; index < items.size(); ++index)
        items[index] = settled(load(top[index]));
    GIVE(make_array(items));
}
do_give_object : {
    top = last_values(ip->b);
    std::transform(top, top + ip->b, top, [](const Value& child) { return settled(load(child)); });
    const Value object = object_of(workspace_.arena, constants[ip->a], top, ip->b);
    GIVE(object);
}
do_frame_array : {
    const Value* const last = std::exchange(top, pop_frame());
    const Value array = collect(top, last);
    GIVE(array);
}
do_frame_object : {
    const Value* const last = std::exchange(top, pop_frame());
    const Value object = collect_pairs(top, last);
    GIVE(object);
}
do_frame_node : {
    const Value* const last = std::exchange(top, pop_frame());
    const NewNode node =
        start_node(workspace_, constants[ip->a], position(frame->start), position(mark->position), 1);
    *node.rest = {"children", collect(top, last)};
    GIVE(node.value);
}

do_leaf_constant:
    take_leaf();
    GIVE(constants[ip->a]);
do_leaf_raw:
    GIVE(text_of(take_leaf()));
do_leaf_trimmed:
    GIVE(text_of(without_ends(take_leaf(), constants[ip->a].as_string())));
do_leaf_number : {
    const std::string_view text = take_leaf();
    if (mark[-1].position >= number_padding && !text.empty()) [[likely]] {
        if (const Value number = read_padded_number(text); !is_absent(number)) [[likely]]
            GIVE_AND_REPEAT(number, do_leaf_number);
    }
    GIVE(read_rare_number(text, {ip, mark[-1].position}));
}
do_leaf_inner:
    GIVE(make_string(inner_text(take_leaf(), ip->a, ip->b)));
do_leaf_unescaped : {
    const std::string_view text = inner_text(take_leaf(), ip->a, ip->b);
    if (!has<Sought::backslash>(text, input_.data() + input_.size())) [[likely]]
        GIVE_AND_REPEAT(make_string(text), do_leaf_unescaped);
    site_ = {ip, mark[-1].position};
    GIVE(decode_escapes(workspace_, text));
}
do_leaf_node : {
    const Value raw = text_of(take_leaf());
    const NewNode node =
        start_node(workspace_, constants[ip->a], position(mark[-1].position), position(mark->position), 1);
    *node.rest = {"raw", raw};
    GIVE(node.value);
}

do_enter:
    enter(mark->position, last_values(ip->a));
    NEXT;
do_enter_frame : {
    Value* const children = pop_frame();
    enter(frame->start, children);
    NEXT;
}
do_enter_leaf:
    take_leaf();
    enter(mark[-1].position, top);
    NEXT;
do_remove_nulls : {
    Value* const kept_end = std::remove_if(node_.children, node_.locals, std::mem_fn(&Value::is_null));
    if (kept_end != node_.locals)
        top = std::copy(std::exchange(node_.locals, kept_end), top, kept_end);
    NEXT;
}
do_note_sharing:
    needs_audit_ = true;
    NEXT;

do_constant:
    *top++ = constants[ip->a];
    NEXT;
do_absent:
    *top++ = make_absent();
    NEXT;
do_raw:
    if (node_.start > node_.end) [[unlikely]]
        reject("a node ends before it starts");
    // Nested nodes may look at the same bytes many times.
    if (may_need_widening_)
        workspace_.spend((node_.end - node_.start) / 32);
    *top++ = text_of({input_.data() + node_.start, node_.end - node_.start});
    NEXT;
do_pos:
    *top++ = position(node_.start);
    NEXT;
do_end:
    *top++ = position(node_.end);
    NEXT;
do_child:
    *top++ = ip->a < node_.locals - node_.children ? settled(load(node_.children[ip->a])) : make_absent();
    NEXT;
do_children:
    if (node_.child_array.is_null())
        node_.child_array = collect(node_.children, node_.locals);
    *top++ = node_.child_array;
    NEXT;
do_slots:
    if (node_.slot_array.is_null())
        node_.slot_array = collect_slots();
    *top++ = node_.slot_array;
    NEXT;
do_child_count:
    workspace_.spend((node_.locals - node_.children) / 4);
    *top++ = make_int(node_.locals - node_.children - std::count_if(node_.children, node_.locals, is_absent));
    NEXT;
do_paired_children:
    *top++ = collect_pairs(node_.children, node_.locals);
    NEXT;
do_local:
    *top++ = load(node_.locals[ip->a]);
    NEXT;
do_drop_locals:
    top -= ip->a;
    top[-1] = load((top + ip->a)[-1]);
    NEXT;
do_note_start:
    note_start();
    NEXT;
do_child_start:
    *top++ = position(child_start(ip->a));
    NEXT;
do_take_labels:
    workspace_.spend(
        labels_.take(static_cast<std::size_t>(node_.children - stack_.data()), children().size()) / 4);
    NEXT;
do_labelled:
    *top++ = collect_labelled(ip->a, ip->b);
    NEXT;
do_count_labelled:
    *top++ = make_int(static_cast<std::int64_t>(count_labelled(ip->a, ip->b)));
    NEXT;
do_first_labelled : {
    const std::uint32_t index = first_labelled(ip->a);
    *top++ = index < children().size() ? children()[index] : Value();
    NEXT;
}
do_label_start:
    *top++ = position(child_start(first_labelled(ip->a)));
    NEXT;
do_settle:
    top[-1] = settled(load(top[-1]));
    NEXT;
do_follow:
    top[-1] = top[-1].is_array() ? item_at(load(top[-1]), ip->b)
                                 : find_member(workspace_, load(top[-1]), constants[ip->a].as_string());
    NEXT;
do_require:
    if (is_absent(top[-1])) [[unlikely]] {
        site_ = {ip, node_.start};
        report_missing(constants[ip->a]);
    }
    NEXT;

do_array : {
    top -= ip->a;
    *top = collect(top, top + ip->a);
    ++top;
    NEXT;
}
do_object:
    top -= ip->b;
    *top = object_of(workspace_.arena, constants[ip->a], top, ip->b);
    ++top;
    NEXT;
do_node : {
    top -= ip->b;
    const NewNode node = start_node(workspace_, top[-1], position(node_.start), position(node_.end), ip->b);
    for (std::uint32_t index = 0; index < ip->b; ++index)
        node.rest[index] = {constants[ip->a].items()[index].as_string(), load(top[index])};
    top[-1] = node.value;
    NEXT;
}
do_call : {
    site_ = {ip, node_.start};
    top -= ip->b;
    const Value result = operator_infos[ip->a].function(workspace_, {top, ip->b});
    *top++ = result.kind() == Kind::real ? traced(result, site_) : result;
    NEXT;
}
do_search:
    top[-1] = make_bool(search(code_->regexes[ip->a], top[-1]));
    NEXT;

do_jump:
    JUMP(ip->a);
do_jump_unless:
    if (!is_truthy(*--top))
        JUMP(ip->a);
    NEXT;
do_and_then:
    if (!is_truthy(top[-1]))
        JUMP(ip->a);
    --top;
    NEXT;
do_or_else:
    if (is_truthy(top[-1]))
        JUMP(ip->a);
    --top;
    NEXT;

// A loop keeps on the stack the items that are left, then its result so far, then the current item and the
// body's value for that item.
do_start_list:
    *top = make_roomy_array(workspace_.arena, top[-1].items().size());
    ++top;
    NEXT;
do_next_item : {
    const std::span<const Value> items = top[-2].items();
    if (items.empty()) {
        --top;
        top[-1] = *top;
        JUMP(ip->a);
    }
    top[-2] = make_array(items.subspan(1));
    *top++ = items.front();
    NEXT;
}
do_collect_value:
    top[-3] = append(workspace_.arena, top[-3], settled(top[-1]));
    goto repeat;
do_collect_item:
    if (is_truthy(top[-1]))
        top[-3] = append(workspace_.arena, top[-3], top[-2]);
    goto repeat;
do_accumulate:
    top[-3] = top[-1];
repeat:
    top -= 2;
    workspace_.spend(ip - code - ip->a);
    JUMP(ip->a);

do_leave_pair : {
    const Value key = load(top[-2]);
    const Value value = load(top[-1]);
    top = node_.children;
    *top++ = key;
    GIVE(value);
}
do_leave : {
    const Value value = load(top[-1]);
    top = node_.children;
    GIVE(value);
}

#undef GIVE_AND_REPEAT
#undef GIVE
#undef NEXT_MARK
#undef NEXT
#undef JUMP
#undef DISPATCH
}

} // namespace pegvm::vm
