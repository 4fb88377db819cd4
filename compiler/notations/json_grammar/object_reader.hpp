#pragma once

#include "compiler/json/document.hpp"

namespace pegvm::compiler {

// Reads an object's members by key and type. It reports wrong types at once, and the keys that nobody asked
// for when `warn_of_other_keys` is called.
class ObjectReader {
public:
    // Anything but an object reads as an empty one.
    ObjectReader(const JsonValue& object, Problems& problems);

    const JsonValue* any(std::string_view key);
    const JsonValue* required(std::string_view key);
    const std::string* string(std::string_view key) { return typed<std::string>(key, "a string"); }
    const bool* boolean(std::string_view key) { return typed<bool>(key, "true or false"); }
    const JsonValue::Array* array(std::string_view key) { return typed<JsonValue::Array>(key, "an array"); }
    const JsonValue::Object* object(std::string_view key) {
        return typed<JsonValue::Object>(key, "an object");
    }
    std::optional<std::uint32_t> count(std::string_view key);
    // The index in `words` of the member's text.
    std::optional<std::size_t> one_of(std::string_view key, const std::vector<std::string_view>& words);

    // The member's place, or the object's if it has no such member.
    Location location(std::string_view key = {}) const;
    void warn_of_other_keys();

private:
    template <class T>
    const T* typed(std::string_view key, std::string_view wanted) {
        const JsonValue* value = any(key);
        if (value != nullptr && value->as<T>() == nullptr)
            report_type(key, *value, wanted);
        return value != nullptr ? value->as<T>() : nullptr;
    }
    std::string suggest_key(std::string_view misspelt) const;
    void report_type(std::string_view key, const JsonValue& value, std::string_view wanted);

    const JsonValue& object_;
    Problems& problems_;
    std::vector<std::string_view> asked_;
};

// Reports each key that an object has more than once, as `what "key" is given twice`.
void report_repeated_keys(const JsonValue::Object& object, std::string_view what, Problems& problems);

} // namespace pegvm::compiler
