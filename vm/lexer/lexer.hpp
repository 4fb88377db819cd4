#pragma once

#include "vm/regex/dfa.hpp"
#include "vm/support/buffer.hpp"
#include "vm/text/alphabet.hpp"

namespace pegvm::vm {

// One DFA for all the tokens of a grammar. A state is the index of its row, which has a column for each class
// of character. State 0 is dead, and the next row is the start.
struct Lexer {
    // Column 0 belongs to no character. Its low bits hold the kind of the token that ends in the state, plus
    // one. Its high bits hold the index of the span that the state loops on, plus one.
    static constexpr unsigned span_shift = 24;
    static constexpr std::uint32_t kind_mask = (1U << span_shift) - 1;

    CharacterClasses classes;
    std::vector<std::uint32_t> rows;
    std::vector<SpanSet> spans;
};

// Throws InvalidProgram.
void verify(const Lexer& lexer);

// The tokens that were lexed last, so that lookahead and backtracking do not lex them again.
class TokenCache {
public:
    static constexpr std::uint32_t no_token = UINT32_MAX;

    struct Token {
        std::uint32_t start;
        std::uint32_t end;
        std::uint32_t kind;
    };

    explicit TokenCache(MemoryBudget& memory) : tokens_(memory) {}

    void clear() {
        tokens_.clear();
        saw_end = false;
        current_ = {UINT32_MAX, 0, no_token};
    }

    // The longest token at the offset. Bytes read beyond it are taken off `steps`.
    const Token& at(const Lexer& lexer, const std::uint8_t* begin, std::uint32_t offset,
                    const std::uint8_t* end, std::int64_t& steps) {
        if (current_.start != offset)
            move_to(lexer, begin, offset, end, steps);
        return current_;
    }

    Alphabet alphabet;
    // Set when lexing reaches the end of the text.
    bool saw_end = false;
    // If this is not null, a token that reaches the end of the text is not valid and is not kept, and the
    // lexer's progress is saved here.
    Pause* pause = nullptr;

private:
    void move_to(const Lexer& lexer, const std::uint8_t* begin, std::uint32_t offset, const std::uint8_t* end,
                 std::int64_t& steps);

    // The tokens are in the order of their starts.
    Buffer<Token> tokens_;
    Token current_{UINT32_MAX, 0, no_token};
};

// The token at the offset, without a cache.
TokenCache::Token lex(const Lexer& lexer, const std::uint8_t* begin, std::uint32_t offset,
                      const std::uint8_t* end, Alphabet alphabet, std::int64_t& steps, bool& saw_end,
                      Pause* pause);

} // namespace pegvm::vm
