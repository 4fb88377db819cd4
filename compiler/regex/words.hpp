#pragma once

#include <string>
#include <vector>

namespace pegvm::compiler::regex {

bool is_word_byte(char byte);

// The keywords that a regex such as /from\b/i or /(?:and|or)(?!\w)/ is there to match. None for any other.
std::vector<std::string> words_of(std::string_view written);

} // namespace pegvm::compiler::regex
