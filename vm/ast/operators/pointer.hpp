#pragma once

#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace pegvm::vm {

// Takes the first step off a JSON Pointer that is not empty. The step keeps its escapes.
inline std::string_view take_step(std::string_view& pointer) {
    const std::string_view step = pointer.substr(1, pointer.find('/', 1) - 1);
    pointer.remove_prefix(1 + step.size());
    return step;
}

// Takes the variable's name off a path, which leaves a JSON Pointer. The node's name is empty.
inline std::string_view take_variable(std::string_view& path) {
    const std::string_view name = path.substr(0, path.find('/'));
    path.remove_prefix(name.size());
    return name;
}

// Writes the key that a step names, which is no longer than the step, and returns its end.
inline char* decode_step(std::string_view step, char* out) {
    for (std::size_t at = 0; at < step.size(); ++at) {
        const std::string_view pair = step.substr(at, 2);
        *out++ = pair == "~1" ? '/' : step[at];
        at += pair == "~0" || pair == "~1" ? 1 : 0;
    }
    return out;
}

inline std::string key_of_step(std::string_view step) {
    std::string key(step);
    key.resize(decode_step(step, key.data()) - key.data());
    return key;
}

// The number that a key spells, if it is an array index in its shortest form.
inline std::optional<std::uint32_t> read_index(std::string_view key) {
    if (key.empty() || key.size() > 10 || (key[0] == '0' && key.size() > 1))
        return std::nullopt;
    std::uint32_t index = 0;
    const auto read = std::from_chars(key.data(), key.data() + key.size(), index);
    if (read.ec != std::errc() || read.ptr != key.data() + key.size() || index == UINT32_MAX)
        return std::nullopt;
    return index;
}

} // namespace pegvm::vm
