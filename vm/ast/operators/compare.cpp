#include "vm/ast/operators/compare.hpp"

#include "vm/ast/operators/coerce.hpp"
#include "vm/ast/operators/operators.hpp"

namespace pegvm::vm {
namespace {

// Compares two values at the top level only, and adds their items or members to `pending` in pairs.
bool match_surface(Workspace& workspace, Value left, Value right, Buffer<Value>& pending) {
    if (left.is_number() && right.is_number())
        return std::is_eq(compare_numbers(left, right));
    if (left.kind() != right.kind() || size_of(left) != size_of(right))
        return false;
    left = flat(workspace, left);
    right = flat(workspace, right);
    if (left.is_string()) {
        workspace.spend_on(left.as_string());
        return left.as_string() == right.as_string();
    }
    workspace.spend(2 * left.size());
    for (std::size_t index = 0; index < left.items().size(); ++index) {
        pending.push_back(left.items()[index]);
        pending.push_back(right.items()[index]);
    }
    if (left.is_object())
        workspace.keys.index(right.members());
    for (const Member& member : left.members()) {
        const Member* other = workspace.keys.find(member.key);
        if (other == nullptr)
            return false;
        pending.push_back(member.value);
        pending.push_back(other->value);
    }
    return left.as_bool() == right.as_bool() && is_absent(left) == is_absent(right);
}

// JavaScript's relational comparison: as text if both sides are or become text, else as numbers.
std::partial_ordering compare(Workspace& workspace, Value left, Value right) {
    if (left.kind() < Kind::string || right.kind() < Kind::string)
        return compare_numbers(to_number(workspace, left), to_number(workspace, right));
    return compare_text(workspace, to_plain_text(workspace, left).as_string(),
                        to_plain_text(workspace, right).as_string());
}

using Test = bool (*)(std::partial_ordering);

Value holds(Workspace& workspace, Operands operands, Test test) {
    return make_bool(test(compare(workspace, operands[0], operands[1])));
}

Value lies_between(Workspace& workspace, Operands operands, Test to_low, Test to_high) {
    return make_bool(to_low(compare(workspace, operands[0], operands[1])) &&
                     to_high(compare(workspace, operands[0], operands[2])));
}

} // namespace

std::partial_ordering compare_numbers(Value left, Value right) {
    if (is_integer(left) && is_integer(right))
        return exact_integer(left) <=> exact_integer(right);
    const std::partial_ordering rough = left.as_double() <=> right.as_double();
    if (!std::is_eq(rough) || is_integer(left) == is_integer(right))
        return rough;
    // The real equals a rounded integer, so it is whole and within range.
    const auto exact = [](Value number) {
        return is_integer(number) ? exact_integer(number) : static_cast<Int128>(number.as_double());
    };
    return exact(left) <=> exact(right);
}

std::strong_ordering compare_text(Workspace& workspace, std::string_view left, std::string_view right) {
    const auto [in_left, in_right] = std::mismatch(left.begin(), left.end(), right.begin(), right.end());
    workspace.spend(1 + (in_left - left.begin()) / 4);
    if (in_left == left.end() || in_right == right.end())
        return left.size() <=> right.size();
    // U+E000 to U+FFFF, whose UTF-8 starts with these bytes, come after the surrogates.
    const auto rank = [](char byte) {
        return static_cast<std::uint8_t>(byte) + (byte == '\xEE' || byte == '\xEF' ? 256 : 0);
    };
    return rank(*in_left) <=> rank(*in_right);
}

bool are_equal(Workspace& workspace, Value left, Value right) {
    Buffer<Value>& pending = workspace.values;
    pending.clear();
    while (match_surface(workspace, left, right, pending)) {
        if (pending.empty())
            return true;
        left = pending[pending.size() - 2];
        right = pending.back();
        pending.resize(pending.size() - 2);
    }
    return false;
}

Value operators::equal(Workspace& workspace, Operands operands) {
    return make_bool(are_equal(workspace, operands[0], operands[1]));
}

Value operators::not_equal(Workspace& workspace, Operands operands) {
    return make_bool(!are_equal(workspace, operands[0], operands[1]));
}

Value operators::greater(Workspace& workspace, Operands operands) {
    return holds(workspace, operands, std::is_gt);
}

Value operators::at_least(Workspace& workspace, Operands operands) {
    return holds(workspace, operands, std::is_gteq);
}

Value operators::less(Workspace& workspace, Operands operands) {
    return holds(workspace, operands, std::is_lt);
}

Value operators::at_most(Workspace& workspace, Operands operands) {
    return holds(workspace, operands, std::is_lteq);
}

Value operators::cmp(Workspace& workspace, Operands operands) {
    const std::partial_ordering order = compare(workspace, operands[0], operands[1]);
    return make_int(std::is_gt(order) ? 1 : std::is_lt(order) ? -1 : 0);
}

Value operators::from_to(Workspace& workspace, Operands operands) {
    return lies_between(workspace, operands, std::is_gteq, std::is_lteq);
}

Value operators::above_below(Workspace& workspace, Operands operands) {
    return lies_between(workspace, operands, std::is_gt, std::is_lt);
}

Value operators::from_below(Workspace& workspace, Operands operands) {
    return lies_between(workspace, operands, std::is_gteq, std::is_lt);
}

Value operators::above_to(Workspace& workspace, Operands operands) {
    return lies_between(workspace, operands, std::is_gt, std::is_lteq);
}

} // namespace pegvm::vm
