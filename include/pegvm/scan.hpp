#pragma once

#include <pegvm/parser.hpp>

#include <functional>

namespace pegvm {

struct ScanMatch {
    /// Byte offsets into the input, after any byte-order mark. Those in the value count from there too.
    /// `pos` is that of the first token, after any spaces and comments that the grammar skips.
    std::size_t pos;
    std::size_t end;
    /// Of `pos`, as in `Error`.
    std::size_t line;
    std::size_t column;
    /// Valid during the call that it is passed to.
    Value value;
};

/// Searches text for matches of a grammar, as grep does for a regex. Link `pegvm::scan`. Use it from one
/// thread at a time.
class Searcher {
public:
    /// Of the options, `limits`, `engine`, `positions` and `should_cancel` apply. Throws
    /// std::invalid_argument for `Positions::utf16`.
    explicit Searcher(const Program& program, const ParseOptions& options = {});
    Searcher(Searcher&&) noexcept;
    Searcher& operator=(Searcher&&) noexcept;
    ~Searcher();

    /// Passes each leftmost match that is not empty and does not overlap the one before, in order, until
    /// `on_match` returns false. The result has the errors: a limit, which ends the search, expressions that
    /// failed on a match, and the first ten bytes that are not UTF-8. No match includes such a byte. The
    /// limit on steps is for the whole search.
    Result search(std::string_view input, const std::function<bool(const ScanMatch&)>& on_match);

private:
    class State;
    std::unique_ptr<State> state_;
};

} // namespace pegvm
