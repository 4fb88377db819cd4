#include "vm/ast/node.hpp"
#include "vm/ast/operators/coerce.hpp"
#include "vm/ast/operators/operators.hpp"
#include "vm/ast/operators/text.hpp"
#include "vm/text/printable.hpp"
#include "vm/text/utf8.hpp"

// The operators that take values of every kind.
namespace pegvm::vm {

Value operators::logical_not(Workspace&, Operands operands) {
    return make_bool(!is_truthy(operands[0]));
}

Value operators::raise(Workspace& workspace, Operands operands) {
    constexpr std::size_t longest = 500;
    const std::string_view text = to_text(workspace, operands[0]).as_string();
    const std::size_t shown = offset_from_start(text, longest);
    std::optional<std::int64_t> position;
    if (operands.size() == 2) {
        const Value place = operands[1];
        position = whole_number(place.is_object() ? find_member(workspace, place, "pos") : place);
        if (!position)
            refuse("throw", "a position, a node or the path of a child as its place", place);
    }
    throw EvaluationError{printable(text.substr(0, shown)) + (shown < text.size() ? "..." : ""), position};
}

Value operators::type(Workspace&, Operands operands) {
    switch (operands[0].kind()) {
    case Kind::null: return make_string(is_absent(operands[0]) ? "undefined" : "null");
    case Kind::boolean: return make_string("boolean");
    case Kind::string: return make_string("string");
    case Kind::array: return make_string("array");
    case Kind::object: return make_string("object");
    default: return make_string("number");
    }
}

Value operators::boolean(Workspace&, Operands operands) {
    return make_bool(is_truthy(operands[0]));
}

Value operators::num(Workspace& workspace, Operands operands) {
    return number_unless_nan(workspace, operands[0]);
}

Value operators::str(Workspace& workspace, Operands operands) {
    return to_text_or_draft(workspace, operands[0]);
}

Value operators::is_undefined(Workspace&, Operands operands) {
    return make_bool(is_absent(operands[0]));
}

Value operators::is_nil(Workspace&, Operands operands) {
    return make_bool(operands[0].is_null() && !is_absent(operands[0]));
}

Value operators::is_boolean(Workspace&, Operands operands) {
    return make_bool(operands[0].kind() == Kind::boolean);
}

Value operators::is_number(Workspace&, Operands operands) {
    return make_bool(operands[0].is_number());
}

Value operators::is_string(Workspace&, Operands operands) {
    return make_bool(operands[0].is_string());
}

// JSON has no binary values, and no operator makes one.
Value operators::is_binary(Workspace&, Operands) {
    return make_bool(false);
}

Value operators::u8(Workspace&, Operands operands) {
    refuse("u8", "binary data", operands[0]);
}

Value operators::is_array(Workspace&, Operands operands) {
    return make_bool(operands[0].is_array());
}

Value operators::is_object(Workspace&, Operands operands) {
    return make_bool(operands[0].is_object());
}

Value operators::len(Workspace& workspace, Operands operands) {
    const Value value = operands[0];
    if (!value.is_string())
        return make_uint(size_of(value));
    const std::string_view text = peek_text(workspace, value, 0, size_of(value));
    workspace.spend_on(text);
    return make_uint(count_code_points(text));
}

Value operators::member(Workspace& workspace, Operands operands) {
    const Value container = operands[0];
    if (container.is_object()) {
        if (!operands[1].is_string() && !operands[1].is_number())
            refuse("[]", "a string or a number as a key", operands[1]);
        return find_member(workspace, container, to_text(workspace, operands[1]).as_string());
    }
    if (!container.is_string() && !container.is_array())
        refuse("[]", "a string, an array or an object", container);
    const std::int32_t index = to_int32(workspace, operands[1]);
    if (index < 0 || static_cast<std::size_t>(index) >= size_of(container))
        return make_absent();
    if (container.is_array())
        return item_at(container, index);
    workspace.spend(index / 2);
    const std::string_view text = flat(workspace, container).as_string();
    const std::string_view rest = text.substr(offset_from_start(text, index));
    return rest.empty() ? make_absent() : make_string(first_character(rest));
}

} // namespace pegvm::vm
