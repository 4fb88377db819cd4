#pragma once

#include <pegvm/parser.hpp>

#include <functional>
#include <optional>
#include <span>

namespace pegvm {

/// Fills the start of the buffer, waiting for at least one byte, and returns how many. 0 ends the stream.
/// What it throws passes through the parser's methods.
using Source = std::function<std::size_t(std::span<char>)>;

enum class Split : std::uint8_t {
    /// Each line is a document. Lines end with LF or CRLF, and blank ones are passed over.
    lines,
    /// The start rule is applied again and again. In text, blank lines that it does not match are passed
    /// over, as is the first line of a bad record, with those under a bracket that it left open. In bytes,
    /// all up to the next record that matches is passed over. The error's last note says so.
    each,
    /// The stream is one document, of any size. The results are its matches of `CompileOptions::select`, each
    /// given as soon as only the failure of the whole document could withdraw it. If the document is wrong,
    /// its error comes last.
    /// Lines end as in `Error`, and positions in values and written trees count from the stream's start.
    select,
};

/// Parses a stream of UTF-8 records, in memory that is bounded by the longest. How the source cuts the stream
/// never changes a result, and a record is given as soon as no later byte could change it.
///
/// Errors have their place in the stream. The offsets of nodes and values count from the record's start, and
/// they are valid until the next call.
class RecordParser {
public:
    /// Throws std::invalid_argument for `ParseOptions::recover` with another split than `Split::lines`.
    RecordParser(Program program, Split split, Source source, const ParseOptions& options = {});
    RecordParser(RecordParser&&) noexcept;
    RecordParser& operator=(RecordParser&&) noexcept;
    ~RecordParser();

    /// Each gives the next record, or nothing after the last.
    std::optional<Result> recognize();
    std::optional<TreeResult> parse_tree();
    std::optional<ValueResult> parse_value();

    /// The latest record, without the ending of its line. Of one that `Split::each` rejects, what came before
    /// the error.
    std::string_view text() const;
    /// Where the latest record starts in the stream; after the last, where the stream ends.
    std::size_t offset() const;
    std::size_t line() const;

    /// Turns to another stream, and keeps the memory.
    void restart(Source source);
    /// As `Parser::cancel`. The record at hand is passed over.
    void cancel();

private:
    class State;
    std::unique_ptr<State> state_;
};

} // namespace pegvm
