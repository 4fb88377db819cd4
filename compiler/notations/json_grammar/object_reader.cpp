#include "compiler/notations/json_grammar/object_reader.hpp"

#include <algorithm>
#include <set>

namespace pegvm::compiler {

ObjectReader::ObjectReader(const JsonValue& object, Problems& problems)
    : object_(object), problems_(problems) {
    if (const auto* members = object.as<JsonValue::Object>())
        report_repeated_keys(*members, "the key", problems);
}

const JsonValue* ObjectReader::any(std::string_view key) {
    asked_.push_back(key);
    return object_.find(key);
}

const JsonValue* ObjectReader::required(std::string_view key) {
    const JsonValue* value = any(key);
    if (value == nullptr)
        problems_.error(object_.location, "the key " + quote(key) + " is missing");
    return value;
}

std::optional<std::uint32_t> ObjectReader::count(std::string_view key) {
    constexpr std::int64_t largest = 1'000'000'000;
    const JsonValue* value = any(key);
    if (value == nullptr)
        return std::nullopt;
    if (const auto* number = value->as<std::int64_t>();
        number != nullptr && *number >= 0 && *number <= largest)
        return static_cast<std::uint32_t>(*number);
    problems_.error(value->location,
                    quote(key) + " must be a whole number from 0 to " + std::to_string(largest));
    return std::nullopt;
}

std::optional<std::size_t> ObjectReader::one_of(std::string_view key,
                                                const std::vector<std::string_view>& words) {
    const std::string* text = string(key);
    if (text == nullptr)
        return std::nullopt;
    if (const auto found = std::ranges::find(words, *text); found != words.end())
        return found - words.begin();
    std::string message = quote(key) + " must be ";
    for (std::size_t i = 0; i < words.size(); ++i)
        message += (i == 0 ? "" : i + 1 == words.size() ? " or " : ", ") + quote(words[i]);
    problems_.error(location(key), message + ", not " + quote(*text));
    return std::nullopt;
}

Location ObjectReader::location(std::string_view key) const {
    const JsonValue* value = object_.find(key);
    return value != nullptr ? value->location : object_.location;
}

void ObjectReader::warn_of_other_keys() {
    if (const auto* members = object_.as<JsonValue::Object>())
        for (const JsonMember& member : *members)
            if (std::ranges::find(asked_, member.key) == asked_.end())
                problems_.warn(member.location, "the key " + quote(member.key) + " means nothing here" +
                                                    suggest_key(member.key));
}

std::string ObjectReader::suggest_key(std::string_view misspelt) const {
    std::vector<std::string_view> unused = asked_;
    std::erase_if(unused, [&](std::string_view key) { return object_.find(key) != nullptr; });
    std::string advice = suggestion(misspelt, unused);
    // Some keys are short for a word, which the author may have written out.
    for (const std::string_view key : unused)
        if (advice.empty() && key.size() >= 3 && misspelt.starts_with(key))
            advice = suggestion(key, {key});
    return advice;
}

void ObjectReader::report_type(std::string_view key, const JsonValue& value, std::string_view wanted) {
    problems_.error(value.location, quote(key) + " must be " + std::string(wanted) + ", not " +
                                        std::string(value.kind_name()));
}

void report_repeated_keys(const JsonValue::Object& object, std::string_view what, Problems& problems) {
    std::set<std::string_view> seen;
    for (const JsonMember& member : object)
        if (!seen.insert(member.key).second)
            problems.error(member.location,
                           std::string(what) + " " + quote(member.key) + " is defined twice");
}

} // namespace pegvm::compiler
