#pragma once

#include "vm/errors/locator.hpp"
#include "vm/match/code.hpp"

#include <span>

namespace pegvm::vm {

// "expected ..., found ...".
std::string mismatch_message(std::string_view input, Alphabet alphabet, std::size_t offset,
                             std::span<const Expectation* const> failures);

// The error for a mismatch at `offset`, where each of `failures` says what was expected.
Error syntax_error(Locator& locator, std::string_view input, Alphabet alphabet, std::size_t offset,
                   std::span<const Expectation* const> failures);

std::string encoding_message(char byte, std::size_t offset);
// The error for the malformed UTF-8 at `offset`.
Error encoding_error(std::string_view text, std::size_t offset);

// The first message that the author wrote, with the word found for "%t" and the character for "%c".
std::optional<std::string> own_message(std::span<const Expectation* const> failures,
                                       std::string_view input_left, Alphabet alphabet);

} // namespace pegvm::vm
