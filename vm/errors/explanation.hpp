#pragma once

#include "vm/value/json_writer.hpp"

#include <pegvm/error.hpp>

// The members of an error's JSON object.
namespace pegvm::vm {

// `offset`, `line` and `column`.
inline void write_place(JsonWriter& out, std::size_t offset, std::size_t line, std::size_t column) {
    for (const auto& [key, number] : {std::pair{"offset", offset}, {"line", line}, {"column", column}}) {
        out.key(key);
        out.integer(static_cast<std::int64_t>(number));
    }
}

// `message` and `expected`.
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

// `notes`, if there are any.
inline void write_notes(JsonWriter& out, const std::vector<Error::Note>& notes) {
    if (notes.empty())
        return;
    out.key("notes");
    out.begin_array();
    for (const Error::Note& note : notes) {
        out.begin_object();
        write_place(out, note.offset, note.line, note.column);
        out.key("message");
        out.string(note.message);
        out.end_object();
    }
    out.end_array();
}

} // namespace pegvm::vm
