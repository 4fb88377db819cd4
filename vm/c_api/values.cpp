// A pegvm_value pointer is the address of a Value in its array, in its object, or in the parser.
#include "vm/c_api/parser_handle.hpp"
#include "vm/c_api/text.hpp"

namespace {

// NULL reads as null, which has no content of any kind.
pegvm::Value value_of(const pegvm_value* handle) {
    return handle != nullptr ? *reinterpret_cast<const pegvm::Value*>(handle) : pegvm::Value();
}

const pegvm_value* handle_of(const pegvm::Value& value) {
    return reinterpret_cast<const pegvm_value*>(&value);
}

constexpr int kind_in_c(pegvm::Value::Kind kind) {
    return PEGVM_VALUE_NULL + static_cast<int>(kind);
}
static_assert(kind_in_c(pegvm::Value::Kind::object) == PEGVM_VALUE_OBJECT);

} // namespace

const pegvm_value* pegvm_result_value(const pegvm_parser* parser) {
    return parser != nullptr && parser->value ? handle_of(*parser->value) : nullptr;
}

int pegvm_value_kind(const pegvm_value* value) {
    return value != nullptr ? kind_in_c(value_of(value).kind()) : PEGVM_VALUE_NONE;
}

int pegvm_value_bool(const pegvm_value* value) {
    return value_of(value).as_bool();
}

int64_t pegvm_value_int64(const pegvm_value* value) {
    return value_of(value).as_int64();
}

uint64_t pegvm_value_uint64(const pegvm_value* value) {
    return value_of(value).as_uint64();
}

double pegvm_value_double(const pegvm_value* value) {
    return value_of(value).as_double();
}

const char* pegvm_value_string(const pegvm_value* value, size_t* size) {
    const pegvm::Value text = value_of(value);
    return pegvm::vm::give_text(text.is_string() ? std::optional(text.as_string()) : std::nullopt, size);
}

size_t pegvm_value_count(const pegvm_value* value) {
    return value_of(value).is_string() ? 0 : value_of(value).size();
}

const pegvm_value* pegvm_value_at(const pegvm_value* value, size_t index) {
    if (index >= pegvm_value_count(value))
        return nullptr;
    const pegvm::Value whole = value_of(value);
    return handle_of(whole.is_array() ? whole.items()[index] : whole.members()[index].value);
}

const char* pegvm_value_key(const pegvm_value* value, size_t index, size_t* size) {
    const std::span<const pegvm::Member> members = value_of(value).members();
    return pegvm::vm::give_text(index < members.size() ? std::optional(members[index].key) : std::nullopt,
                                size);
}

const pegvm_value* pegvm_value_find(const pegvm_value* value, const char* key, size_t size) {
    if (key == nullptr && size > 0)
        return nullptr;
    const pegvm::Value object = value_of(value);
    for (const pegvm::Member& member : object.members())
        if (member.key == std::string_view(key, size))
            return handle_of(member.value);
    return nullptr;
}
