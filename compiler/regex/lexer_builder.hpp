#pragma once

#include "compiler/regex/tree.hpp"
#include "vm/lexer/lexer.hpp"

#include <optional>

namespace pegvm::compiler::regex {

struct BuiltLexer {
    std::shared_ptr<const vm::Lexer> lexer;
    // For each token, whether there is any text that the lexer reads as that token.
    std::vector<bool> wins;
};

// One DFA for the tokens, which must have no lookaround and must fit the linear engines. The longest match
// wins, and then the earlier token. Gives nothing if building the DFA would take more than the allowed work,
// counted in table cells and visits to NFA states. The default takes about a second.
std::optional<BuiltLexer> build_lexer(const std::vector<Term>& tokens, std::size_t work_allowed = 30'000'000);

// Whether input that begins with the text always begins with a token of that kind and of that length.
bool ends_lexing(const vm::Lexer& lexer, std::string_view text, std::uint32_t kind);

} // namespace pegvm::compiler::regex
