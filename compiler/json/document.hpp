#pragma once

#include "compiler/support/problems.hpp"

#include <optional>
#include <variant>

namespace pegvm::compiler {

// The deepest nesting that a grammar file may have. It bounds every recursion over one rule or expression.
constexpr std::size_t max_nesting = 256;

struct JsonMember;

// A JSON value that knows where it was written. Objects keep their order and their repeated keys.
struct JsonValue {
    using Array = std::vector<JsonValue>;
    using Object = std::vector<JsonMember>;

    Location location;
    std::variant<std::nullptr_t, bool, std::int64_t, std::uint64_t, double, std::string, Array, Object> data;

    template <class T>
    const T* as() const {
        return std::get_if<T>(&data);
    }
    bool is_null() const { return as<std::nullptr_t>() != nullptr; }
    // The value of an object's last member with this key, or null.
    const JsonValue* find(std::string_view key) const;
    // "a string", "an array" and so on, for messages.
    std::string_view kind_name() const;
};

struct JsonMember {
    Location location;
    std::string key;
    JsonValue value;
};

// Reads UTF-8 JSON that may have comments and trailing commas. A syntax error goes to `problems`.
std::optional<JsonValue> read_json(std::string_view text, std::uint32_t file, Problems& problems);

} // namespace pegvm::compiler
