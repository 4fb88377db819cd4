#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace pegvm {

/// Something wrong with an input or a grammar, and where it is.
struct Error {
    /// Later releases may add kinds.
    enum class Kind : std::uint8_t {
        syntax,       ///< The input does not match the grammar.
        encoding,     ///< The text is not valid in its encoding.
        expression,   ///< An AST expression failed on this input.
        grammar,      ///< The grammar is wrong.
        depth_limit,  ///< `Limits::max_depth` was reached.
        step_limit,   ///< `Limits::max_steps` was reached.
        memory_limit, ///< `Limits::max_memory` was reached, or the system has no more.
        size_limit,   ///< The input is longer than `max_input_size`.
        cancelled,    ///< `Parser::cancel` was called.
    };

    /// Another place that helps to explain the error. Its members mean what the error's do.
    struct Note {
        std::size_t offset = 0;
        std::size_t line = 1;
        std::size_t column = 1;
        std::string message;
        std::string text_before;
        std::string text_after;
    };

    Kind kind = Kind::syntax;
    /// The grammar file that the error is in. Empty for an input.
    std::string file;
    /// Bytes into the UTF-8 text, after any byte-order mark.
    std::size_t offset = 0;
    /// Both start at 1. Columns count code points. Both are 0 for an error in a file as a whole.
    std::size_t line = 1;
    std::size_t column = 1;
    std::string message;
    /// What could have come at `offset`, sorted: quoted literals, rule names and descriptions.
    std::vector<std::string> expected;
    /// The line before and from the error, cut to a window and safe to print. Over bytes, a hex dump.
    std::string text_before;
    std::string text_after;
    /// Such as where a token broke off, or where a bracket that is still open began.
    std::vector<Note> notes;
};

/// "file:line:column: message", without the file if there is none.
std::string to_string(const Error& error);

} // namespace pegvm
