#pragma once

#include <pegvm/records.hpp>

namespace pegvm {

namespace vm {
class Splitter;
}

/// A RecordParser for those who are handed their bytes, as a server is. It never waits, and between pieces it
/// holds little more than the record that is under way. Use it from one thread at a time.
///
///     parser.feed(bytes);
///     for (ValueResult result; (result = parser.parse_value()).status != Status::needs_more;)
///         use(result);
///
/// How the stream is cut never changes a result. Nodes, values and texts are valid until the next call that
/// feeds or parses.
class PushParser {
public:
    /// Throws std::invalid_argument as RecordParser does.
    PushParser(Program program, Split split, const ParseOptions& options = {});
    PushParser(PushParser&&) noexcept;
    PushParser& operator=(PushParser&&) noexcept;
    ~PushParser();

    /// Copies the bytes, which may end anywhere. Throws std::logic_error after `finish`, and std::bad_alloc
    /// if more than 4 GiB would be waiting.
    void feed(std::string_view bytes);
    /// Says that the stream has ended. The results that waited for that come next.
    void finish();

    /// Each gives the next record or selected match. If there is none, the status is `Status::needs_more`
    /// before `finish`, and `Status::ended` after it.
    Result recognize();
    TreeResult parse_tree();
    ValueResult parse_value();

    /// As RecordParser's.
    std::string_view text() const;
    std::size_t offset() const;
    std::size_t line() const;
    /// Turns to another stream.
    void restart();
    void cancel();

private:
    std::unique_ptr<vm::Splitter> splitter_;
};

} // namespace pegvm
