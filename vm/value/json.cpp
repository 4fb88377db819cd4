#include "pegvm/json.hpp"

#include "vm/value/json_writer.hpp"

namespace pegvm {

void write_json(Value value, const Sink& sink, bool pretty) {
    vm::JsonWriter writer([&sink](std::string_view piece) { sink(piece); }, pretty);
    writer.value(value);
    writer.flush();
}

std::string to_json(Value value, bool pretty) {
    std::string text;
    const Sink append = [&text](std::string_view piece) { text += piece; };
    write_json(value, append, pretty);
    return text;
}

} // namespace pegvm
