#include "vm/ast/operators/coerce.hpp"

#include "vm/ast/node.hpp"
#include "vm/ast/operators/pointer.hpp"
#include "vm/ast/operators/text.hpp"
#include "vm/text/printable.hpp"
#include "vm/value/number_text.hpp"
#include "vm/value/plain_number.hpp"

#include <limits>
#include <utility>

namespace pegvm::vm {
namespace {

// String(scalar). The text of a number is put in `room`.
std::string_view scalar_text(Value scalar, std::array<char, number_text_room>& room) {
    switch (scalar.kind()) {
    case Kind::null: return is_absent(scalar) ? "undefined" : "null";
    case Kind::boolean: return scalar.as_bool() ? "true" : "false";
    case Kind::string: return scalar.as_string();
    default: return {room.data(), write_number(scalar, room.data())};
    }
}

// Writing takes a few steps for each value, and far more for a number.
constexpr std::size_t steps_per_scalar = 8;

// Converted to a key or a number, an Error node would look like real data from the input.
void refuse_error_node(const Workspace& workspace, Value object) {
    if (workspace.has_errors && is_error_node(object))
        throw EvaluationError{"an Error node has no text and no number"};
}

struct CommaJoiner {
    Workspace& workspace;
    bool first = true;

    void add(std::string_view text) {
        workspace.spend(steps_per_scalar + text.size() / 8);
        if (!std::exchange(first, false))
            workspace.text.push_back(',');
        workspace.text.append(text.data(), text.size());
    }
    void scalar(Value value) {
        std::array<char, number_text_room> room;
        add(value.is_null() ? "" : scalar_text(value, room));
    }
    void begin_array() {
        add("");
        first = true;
    }
    void end_array() { first = false; }
    void key(std::string_view) {}
    void end_object() {}
    std::span<const Member> enter_object(Value object) {
        refuse_error_node(workspace, object);
        add("[object Object]");
        return {};
    }
};

struct Stringifier : JsonWriter::Visitor {
    Workspace& workspace;

    void scalar(Value value) {
        workspace.spend(steps_per_scalar);
        // To JSON.stringify, 3.0 and 3 are one number.
        if (std::array<char, number_text_room> room;
            value.kind() == Kind::real && std::isfinite(value.as_double()))
            writer.verbatim(scalar_text(value, room));
        else
            writer.scalar(value);
    }
    std::span<const Member> enter_object(Value object) {
        refuse_error_node(workspace, object);
        writer.begin_object();
        return in_listing_order(workspace, object);
    }
};

Value stringify(Workspace& workspace, Value value) {
    if (!workspace.writer) {
        const auto append = [&workspace](std::string_view piece) {
            workspace.spend(piece.size());
            workspace.text.append(piece.data(), piece.size());
        };
        workspace.writer.emplace(append, false);
    }
    JsonWriter& writer = *workspace.writer;
    writer.reset();
    workspace.text.clear();
    walk(wholly_flat(workspace, value), workspace.levels, Stringifier{{writer}, workspace});
    writer.flush();
    return workspace.copy_string({workspace.text.data(), workspace.text.size()});
}

} // namespace

Value to_plain_text(Workspace& workspace, Value value) {
    if (value.is_string())
        return flat(workspace, value);
    if (!value.is_array() && !value.is_object()) {
        std::array<char, number_text_room> room;
        return workspace.copy_string(scalar_text(value, room));
    }
    workspace.text.clear();
    walk(wholly_flat(workspace, value), workspace.levels, CommaJoiner{workspace});
    return workspace.copy_string({workspace.text.data(), workspace.text.size()});
}

Value to_text(Workspace& workspace, Value value) {
    return value.is_array() || value.is_object() ? stringify(workspace, value)
                                                 : to_plain_text(workspace, value);
}

Value to_number(Workspace& workspace, Value value) {
    if (value.is_number())
        return value;
    if (is_absent(value))
        return make_real(std::numeric_limits<double>::quiet_NaN());
    if (value.kind() <= Kind::boolean)
        return make_int(value.as_bool() ? 1 : 0);
    const std::string_view text = to_plain_text(workspace, value).as_string();
    workspace.spend(text.size());
    const Value plain = read_plain_number(text);
    return is_absent(plain) ? read_number(text, workspace.alphabet) : plain;
}

Value number_unless_nan(Workspace& workspace, Value value) {
    const Value number = to_number(workspace, value);
    return number.kind() != Kind::real || !std::isnan(number.as_double()) ? number : make_int(0);
}

Value number_or_zero(Workspace& workspace, Value value) {
    const Value number = to_number(workspace, value);
    return is_truthy(number) ? number : make_int(0);
}

std::int32_t to_int32(Workspace& workspace, Value value) {
    const Value number = to_number(workspace, value);
    if (number.kind() == Kind::int64)
        return static_cast<std::int32_t>(number.as_int64());
    if (number.kind() == Kind::uint64)
        return static_cast<std::int32_t>(number.as_uint64());
    const double real = number.as_double();
    return std::isfinite(real) ? static_cast<std::int32_t>(static_cast<std::int64_t>(std::fmod(real, 0x1p32)))
                               : 0;
}

std::optional<std::int64_t> whole_number(Value value) {
    if (value.kind() == Kind::int64)
        return value.as_int64();
    const double real = value.as_double();
    if (value.kind() != Kind::real || std::abs(real) >= 0x1p63 || real != std::trunc(real))
        return std::nullopt;
    return static_cast<std::int64_t>(real);
}

Value to_text_or_draft(Workspace& workspace, Value value) {
    return value.is_string() ? value : to_text(workspace, value);
}

Value to_array(Workspace& workspace, Value value, std::string_view user) {
    return flat(workspace, to_array_or_draft(workspace, value, user));
}

Value to_array_or_draft(Workspace& workspace, Value value, std::string_view user) {
    const Value array = value.is_array() ? value : find_member(workspace, value, "children");
    if (!array.is_array())
        refuse(user, "an array", value);
    return array;
}

std::span<const Member> in_listing_order(Workspace& workspace, Value object) {
    const auto is_index = [](const Member& member) { return read_index(member.key).has_value(); };
    const std::span<const Member> members = object.members();
    if (std::ranges::none_of(members, is_index))
        return members;
    const std::span<Member> ordered = workspace.arena.allocate<Member>(members.size());
    const auto others = std::copy_if(members.begin(), members.end(), ordered.begin(), is_index);
    std::remove_copy_if(members.begin(), members.end(), others, is_index);
    std::sort(ordered.begin(), others, [](const Member& left, const Member& right) {
        return std::pair(left.key.size(), left.key) < std::pair(right.key.size(), right.key);
    });
    return ordered;
}

std::string describe(Value value) {
    constexpr std::size_t longest = 60;
    if (value.is_array())
        return "an array of " + std::to_string(size_of(value));
    if (value.is_object())
        return "an object";
    std::array<char, number_text_room> room;
    if (!value.is_string())
        return std::string(scalar_text(value, room));
    std::string text(std::min(size_of(value), 4 * longest + 4), 0);
    rope::copy_text(value, 0, text.size(), text.data());
    const std::size_t shown = offset_from_start(text, longest);
    return quote(text.substr(0, shown)) + (shown < text.size() ? "..." : "");
}

void refuse(std::string_view user, std::string_view wanted, Value value) {
    throw EvaluationError{quote(user) + " needs " + std::string(wanted) + ", but got " + describe(value)};
}

void report_missing(Value path) {
    throw EvaluationError{"there is nothing at " + describe(path)};
}

} // namespace pegvm::vm
