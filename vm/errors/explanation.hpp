#pragma once

#include "vm/value/json_writer.hpp"

#include <string>
#include <vector>

namespace pegvm::vm {

// The `message` and `expected` members of an error's JSON object.
inline void write_explanation(JsonWriter& out, std::string_view message,
                              const std::vector<std::string>& expected) {
    out.key("message");
    out.string(message);
    out.key("expected");
    out.begin_array();
    for (const std::string& item : expected)
        out.string(item);
    out.end_array();
}

} // namespace pegvm::vm
