#pragma once

#include "pegvm/json.hpp"
#include "vm/value/walk.hpp"

#include <memory>
#include <vector>

namespace pegvm::vm {

// Writes JSON through a buffer. The caller keeps the calls well nested, and flushes at the end.
class JsonWriter {
public:
    JsonWriter(Sink sink, bool pretty);

    void begin_object() { open('{'); }
    void end_object() { close('}'); }
    void begin_array() { open('['); }
    void end_array() { close(']'); }
    void key(std::string_view name);
    void string(std::string_view text);
    void integer(std::int64_t number);
    void boolean(bool truth);
    // A number that is not finite is written as null.
    void value(Value value);
    // The same for a value that is no array or object.
    void scalar(Value value);
    // Writes the text of a number as it is.
    void verbatim(std::string_view number);

    // For a caller that writes compact JSON by itself, from `next()` on. `make_room` gives the place to go on
    // from, with `own_room` bytes free. `resume` ends the value.
    static constexpr std::size_t own_room = 256;
    char* next() const { return out_; }
    char* make_room(char* out) { return static_cast<std::size_t>(end_ - out) < own_room ? drain(out) : out; }
    char* append_string(std::string_view text, char* out);
    void resume(char* out) {
        out_ = out;
        place_ = Place::after_value;
    }

    // Writes a newline, after which another document may follow.
    void end_line();
    // Hands what is buffered to the sink.
    void flush();
    // Forgets what is buffered and open.
    void reset();

    struct Visitor;

private:
    // What comes before the next key or value.
    enum class Place : std::uint8_t { after_key, after_value, after_bracket };

    void open(char bracket);
    void close(char bracket);
    char* room(char* out, std::size_t bytes);
    char* drain(char* out);
    char* begin_item();
    char* break_line(char* out);
    char* write_quoted(std::string_view text, char* out);
    char* write_escaped(std::string_view text, char* out);

    Sink sink_;
    std::unique_ptr<char[]> buffer_;
    char* out_;
    char* end_;
    std::size_t depth_ = 0;
    Place place_ = Place::after_key;
    bool pretty_;
    std::vector<WalkLevel> levels_;
};

// Writes what `walk` visits.
struct JsonWriter::Visitor {
    JsonWriter& writer;

    void scalar(Value value) { writer.scalar(value); }
    void begin_array() { writer.begin_array(); }
    void end_array() { writer.end_array(); }
    void key(std::string_view name) { writer.key(name); }
    void end_object() { writer.end_object(); }
    std::span<const Member> enter_object(Value object) {
        writer.begin_object();
        return object.members();
    }
};

} // namespace pegvm::vm
