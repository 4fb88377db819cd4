#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace pegvm {

namespace vm {
struct ValueBits;
}

struct Member;

/// A JSON value in an AST. It is a view, cheap to copy: it lasts until its parser parses again, and no
/// longer than the parser, the program and the input.
///
/// Asking a value for another kind's content gives false, zero or nothing.
class Value {
public:
    enum class Kind : std::uint8_t {
        null,
        boolean,
        int64,
        uint64, ///< Only for integers above the range of `int64`.
        real,   ///< A finite `double`.
        string,
        array,
        object,
    };

    /// Null.
    constexpr Value() = default;

    Kind kind() const { return static_cast<Kind>(shape_ & 0xFF); }
    bool is_null() const { return kind() == Kind::null; }
    bool is_number() const { return kind() >= Kind::int64 && kind() <= Kind::real; }
    bool is_string() const { return kind() == Kind::string; }
    bool is_array() const { return kind() == Kind::array; }
    bool is_object() const { return kind() == Kind::object; }

    bool as_bool() const { return kind() == Kind::boolean && content_.integer != 0; }
    std::int64_t as_int64() const {
        return kind() == Kind::int64 ? static_cast<std::int64_t>(content_.integer) : 0;
    }
    /// Any integer that is not negative.
    std::uint64_t as_uint64() const {
        return kind() == Kind::uint64 || as_int64() > 0 ? content_.integer : 0;
    }
    /// Any number, rounded if need be.
    double as_double() const {
        if (kind() == Kind::real)
            return content_.real;
        return kind() == Kind::uint64 ? static_cast<double>(content_.integer)
                                      : static_cast<double>(as_int64());
    }
    /// UTF-8, with no terminator.
    std::string_view as_string() const {
        return is_string() ? std::string_view(static_cast<const char*>(content_.cells), size()) : "";
    }
    std::span<const Value> items() const;
    /// In the order in which they were made. No key is repeated.
    std::span<const Member> members() const;

    /// The bytes of a string, the items of an array or the members of an object.
    std::size_t size() const { return kind() >= Kind::string ? shape_ >> 32 : 0; }
    /// Searches an object's members one by one.
    std::optional<Value> find(std::string_view key) const;
    /// The member, or null.
    Value operator[](std::string_view key) const { return find(key).value_or(Value()); }
    /// The item, or null.
    Value operator[](std::size_t index) const { return index < items().size() ? items()[index] : Value(); }

private:
    friend struct vm::ValueBits;

    union Content {
        std::uint64_t integer;
        double real;
        const void* cells;
    };

    Content content_{0};
    // The kind in the low byte, then the engine's flags, and the size in the high half.
    std::uint64_t shape_ = 0;
};

struct Member {
    std::string_view key;
    Value value;
};

inline std::span<const Value> Value::items() const {
    if (!is_array())
        return {};
    return {static_cast<const Value*>(content_.cells), size()};
}

inline std::span<const Member> Value::members() const {
    if (!is_object())
        return {};
    return {static_cast<const Member*>(content_.cells), size()};
}

inline std::optional<Value> Value::find(std::string_view key) const {
    for (const Member& member : members())
        if (member.key == key)
            return member.value;
    return std::nullopt;
}

} // namespace pegvm
