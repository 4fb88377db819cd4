#include "vm/lexer/lexer.hpp"

#include "vm/match/code.hpp"
#include "vm/text/utf8.hpp"

namespace pegvm::vm {
namespace {

// This is far more than any lookahead needs, even with the skipped tokens that lie within it.
constexpr std::size_t most_tokens_kept = 512;

} // namespace

TokenCache::Token lex(const Lexer& lexer, const std::uint8_t* begin, std::uint32_t offset,
                      const std::uint8_t* end, Alphabet alphabet, std::int64_t& steps, bool& saw_end,
                      Pause* pause) {
    const std::uint32_t* const rows = lexer.rows.data();
    const std::uint8_t *at = begin + offset, *token_end = at;
    std::uint32_t accepted = 0, state = lexer.classes.class_count;
    if (pause != nullptr && pause->read > 0) {
        at += pause->read;
        token_end += pause->matched;
        accepted = pause->kind;
        state = pause->state;
    }
    while (at != end && (*at != patch_byte || alphabet.is_bytes)) {
        state = rows[state + lexer.classes.class_of(alphabet.read(at, end))];
        if (state == 0)
            break;
        const std::uint32_t traits = rows[state];
        if (traits > Lexer::kind_mask)
            at = span(lexer.spans[(traits >> Lexer::span_shift) - 1], at, end);
        if ((traits & Lexer::kind_mask) != 0) {
            accepted = traits & Lexer::kind_mask;
            token_end = at;
        }
    }
    if (at == end && state != 0) {
        saw_end = true;
        if (pause != nullptr && !pause->is_last) {
            pause->note(begin + offset, at, token_end);
            pause->kind = accepted;
            pause->state = state;
            return {UINT32_MAX, 0, TokenCache::no_token};
        }
    }
    steps -= at - token_end;
    return {offset, static_cast<std::uint32_t>(token_end - begin), accepted - 1};
}

void TokenCache::move_to(const Lexer& lexer, const std::uint8_t* begin, std::uint32_t offset,
                         const std::uint8_t* end, std::int64_t& steps) {
    if (!tokens_.empty() && offset <= tokens_.back().start) {
        const Token* known = std::partition_point(tokens_.begin(), tokens_.end(),
                                                  [&](const Token& token) { return token.start < offset; });
        current_ =
            known->start == offset ? *known : lex(lexer, begin, offset, end, alphabet, steps, saw_end, pause);
        return;
    }
    if (tokens_.size() == most_tokens_kept) {
        std::copy(tokens_.end() - most_tokens_kept / 2, tokens_.end(), tokens_.begin());
        tokens_.resize(most_tokens_kept / 2);
    }
    current_ = lex(lexer, begin, offset, end, alphabet, steps, saw_end, pause);
    if (current_.start == offset)
        tokens_.push_back(current_);
}

void verify(const Lexer& lexer) {
    verify(lexer.classes);
    const std::size_t width = lexer.classes.class_count, size = lexer.rows.size();
    const auto is_edge = [](std::uint8_t character_class) { return character_class == 0; };
    bool valid = size % width == 0 && size >= 2 * width &&
                 std::ranges::none_of(lexer.classes.ascii, is_edge) &&
                 std::ranges::none_of(lexer.classes.runs, is_edge, &CharacterClasses::Run::character_class);
    for (std::size_t row = 0; valid && row < size; row += width) {
        valid = lexer.rows[row] >> Lexer::span_shift <= lexer.spans.size();
        for (std::size_t column = 1; valid && column < width; ++column)
            valid = lexer.rows[row + column] < size && lexer.rows[row + column] % width == 0;
    }
    if (!valid)
        throw InvalidProgram{"the lexer's table is out of range"};
}

} // namespace pegvm::vm
