#pragma once

#include "compiler/encoding/file_text.hpp"
#include "python/binding/compiled.hpp"

#include <pegvm/records.hpp>

namespace pegvm::python {

// The records or selected matches of a stream. It holds no Python object, so that the collector can see all
// that an iterator does.
class Stream {
public:
    static constexpr const char* capsule_name = "pegvm.Stream";

    // What each step is given. All but the first three may be None.
    struct Context {
        Compiled& compiled;
        // Takes a size, and gives at most so many bytes, or an exception if there are none yet.
        py::handle read;
        py::handle file;
        py::handle actions;
        py::handle on_error;
    };

    Stream(Compiled& compiled, Split split, const Settings& settings);

    // The next record's value, or null after the last. A bad record is reported to `on_error`, or else
    // raised, and the stream goes on. So it does after an action raises or `read` has nothing yet, but not
    // after `read` or a signal handler raises.
    py::object next(const Context& context);

private:
    // A record's value, which is null if it has none, and its errors.
    struct Record {
        py::object value;
        std::vector<Error> errors;
    };

    std::optional<Record> step(const Context& context);
    template <class Outcome>
    std::optional<Outcome> advance(std::optional<Outcome> (RecordParser::*parse)());
    std::optional<Record> next_value(const Context& context);
    std::optional<Record> next_through_actions(const Context& context);
    std::size_t read(std::span<char> buffer);

    Settings settings_;
    bool is_over_bytes_;
    Watch watch_;
    compiler::FileText text_;
    bool has_ended_ = false;
    // Nothing once the stream has ended.
    std::optional<RecordParser> parser_;
    // Set during a step.
    const Context* context_ = nullptr;
};

} // namespace pegvm::python
