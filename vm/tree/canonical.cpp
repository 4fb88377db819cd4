#include "vm/tree/canonical.hpp"

#include "vm/value/byte_text.hpp"
#include "vm/value/make.hpp"

namespace pegvm::vm {

void CanonicalNodes::finish(Node node, Positions positions) {
    const auto offset = [&](std::size_t bytes) {
        const auto narrow = static_cast<std::uint32_t>(bytes);
        return make_int(first_position_ + (uses_index_ ? index_.units_before(narrow) : narrow));
    };
    const auto raw = [&] {
        return alphabet_.is_bytes ? text_of_bytes(arena_, node.raw()) : make_string(node.raw());
    };
    const std::span<Member> members = arena_.allocate<Member>(positions == Positions::none ? 2 : 4);
    members[0] = {"type", make_string(node.type())};
    if (positions != Positions::none) {
        members[1] = {"pos", offset(node.pos())};
        members[2] = {"end", offset(node.end())};
    }
    const std::span<const Value> children(values_.begin() + firsts_.back(), values_.end());
    members.back() =
        node.is_terminal() ? Member{"raw", raw()} : Member{"children", make_array(arena_.copy(children))};
    values_.resize(firsts_.back());
    firsts_.pop_back();
    values_.push_back(make_object(members));
}

Value CanonicalNodes::value_of(Node root, std::string_view input, const Counting& counting,
                               Alphabet alphabet) {
    alphabet_ = alphabet;
    uses_index_ = counting.needs_index() && !alphabet.is_bytes;
    first_position_ = static_cast<std::int64_t>(counting.first);
    const Positions positions = counting.unit;
    arena_.reset();
    index_.build(input, counting);
    values_.clear();
    firsts_.clear();
    for (Cursor cursor(root);;) {
        firsts_.push_back(values_.size());
        if (cursor.goto_first_child())
            continue;
        for (finish(cursor.node(), positions); !cursor.goto_next_sibling(); finish(cursor.node(), positions))
            if (!cursor.goto_parent())
                return values_.back();
    }
}

} // namespace pegvm::vm
