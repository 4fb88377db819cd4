#pragma once

#include <cstdint>
#include <functional>

namespace pegvm {

/// The unit of `pos` and `end` in AST values and in written trees.
enum class Positions : std::uint8_t {
    bytes, ///< UTF-8 bytes, after any byte-order mark.
    utf16, ///< UTF-16 code units, as JavaScript and most editors count.
    none,  ///< Canonical nodes have no `pos` and `end`. An expression that asks for one gets bytes.
    /// Code points, as Python counts. In AST values a byte-order mark counts too, so they index the input.
    code_points,
};

/// What runs the bytecode. The results are the same. Where native code cannot be had (another processor than
/// x86-64, a build without AsmJit, or executable memory is denied), the interpreter runs instead.
enum class Engine : std::uint8_t {
    automatic, ///< Native code once a parser has been given 128 KiB, in one input or in many.
    interpreter,
    native, ///< From the first parse on, so that a warm parser never pauses to translate.
};

/// What one parse may use. Past a limit the result is `Status::limit_reached`.
struct Limits {
    /// Rule calls in progress at once.
    std::uint64_t max_depth = 10'000'000;
    /// Rule calls, backtracks and bytes read again. 0 means 250 million, plus 1,000 for each byte of input.
    std::uint64_t max_steps = 0;
    /// Bytes that the parser holds, its results included. 0 means 2 GiB, plus 64 for each byte of input.
    std::uint64_t max_memory = 0;
};

struct ParseOptions {
    /// Accept a match that ends before the input does.
    bool prefix = false;
    /// Keep trivia in the tree, whose leaves then add up to the input. The AST never has trivia.
    bool trivia = false;
    /// Go on after a syntax error. The result then has every error, and a tree or value with `Error` nodes.
    bool recover = false;
    Positions positions = Positions::bytes;
    Limits limits;
    Engine engine = Engine::automatic;
    /// Asked on the parsing thread wherever `Parser::cancel` would be seen, and true has the same effect. It
    /// must outlive the parser, and must neither throw nor use that parser.
    const std::function<bool()>* should_cancel = nullptr;
    /// Without this, wrong input gives `Status::rejected` and no error, which takes no second run and no
    /// allocation. It suits a caller that tries several grammars. `recover`, `Split::each` and
    /// `Split::select` need errors, and ignore it.
    bool explain = true;
};

} // namespace pegvm
