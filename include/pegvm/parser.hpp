#pragma once

#include <pegvm/error.hpp>
#include <pegvm/options.hpp>
#include <pegvm/program.hpp>
#include <pegvm/tree.hpp>
#include <pegvm/value.hpp>

#include <memory>
#include <string_view>
#include <vector>

namespace pegvm {

namespace vm {
class Session;
struct Origin;
} // namespace vm

namespace detail {
template <class Text>
concept TemporaryString = std::is_same_v<std::remove_const_t<Text>, std::string>;
}

/// The longest input, in bytes. Offsets are kept in 32 bits.
constexpr std::size_t max_input_size = 4'000'000'000;

/// Later releases may add statuses.
enum class Status : std::uint8_t {
    matched,
    rejected,      ///< Wrong syntax or encoding, or an expression failed.
    limit_reached, ///< Nothing is known of whether the input is right.
    cancelled,
    needs_more, ///< Only from a PushParser: nothing more can be said until it is fed or finished.
    ended,      ///< Only from a PushParser: it is finished, and has given all that there was.
};

struct Result {
    Status status = Status::matched;
    /// The bytes matched: all of them, unless `ParseOptions::prefix` is set.
    std::size_t length = 0;
    /// Empty exactly when the input matched, a PushParser has nothing to give, or `ParseOptions::explain` is
    /// off.
    std::vector<Error> errors;

    explicit operator bool() const { return status == Status::matched; }
};

struct TreeResult : Result {
    /// No node after an error, unless `ParseOptions::recover` is set and the errors are all of syntax, or the
    /// grammar recovers from them by itself.
    Node root;
    /// The text that offsets count into: the input after any byte-order mark.
    std::string_view text;
    /// For a record, where `text` starts in its stream. The offsets of errors count from the stream's start.
    std::size_t text_offset = 0;
    /// As `Program::input_is_bytes`. `text` and each node's `raw` are then those bytes, and not UTF-8.
    bool text_is_bytes = false;
    /// For the library's own use.
    const vm::Origin* origin = nullptr;
};

struct ValueResult : Result {
    /// Null after an error. With `ParseOptions::recover` it is the AST with `Error` nodes in it, unless an
    /// expression cannot take one or would hide it.
    Value value;
};

/// Parses any number of inputs with one program, reusing its memory. Use it from one thread at a time.
///
/// Input is UTF-8, with or without a byte-order mark. Nodes and values point into the input and into the
/// parser, and are valid until it parses again. No input makes these methods throw.
class Parser {
public:
    explicit Parser(Program program, const ParseOptions& options = {});
    Parser(Parser&&) noexcept;
    Parser& operator=(Parser&&) noexcept;
    ~Parser();

    /// Only tells whether the input matches, and not why. This is the fastest, and needs memory only for
    /// nesting.
    Status matches(std::string_view input);
    /// The same with the errors, which take a second run.
    Result recognize(std::string_view input);
    /// The concrete syntax tree, with no expression applied.
    TreeResult parse_tree(std::string_view input);
    /// The AST.
    ValueResult parse_value(std::string_view input);

    /// These keep a temporary string until the next such call, since the result points into it.
    template <detail::TemporaryString Text>
    TreeResult parse_tree(Text&& input) {
        return parse_tree(keep(std::forward<Text>(input)));
    }
    template <detail::TemporaryString Text>
    ValueResult parse_value(Text&& input) {
        return parse_value(keep(std::forward<Text>(input)));
    }

    /// Stops the parse that is running, or else the next, with `Status::cancelled`. Any thread may call this.
    void cancel();

private:
    std::string_view keep(std::string input);

    std::unique_ptr<vm::Session> session_;
};

} // namespace pegvm
