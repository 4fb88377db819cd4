#pragma once

#include "compiler/regex/tree.hpp"
#include "vm/text/alphabet.hpp"

#include <string_view>

namespace pegvm::compiler::regex {

// Groups may nest this deep, which bounds the recursion of everything that walks a term.
constexpr std::size_t max_group_nesting = 200;

// Reads ECMAScript syntax. Throws SyntaxError.
Term parse(std::string_view body, std::string_view flags, vm::Alphabet alphabet = {});

} // namespace pegvm::compiler::regex
