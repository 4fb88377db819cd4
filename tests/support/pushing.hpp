#pragma once

#include <pegvm/pegvm.hpp>

namespace pegvm::test {

// All of an error, with its notes and the lines that they show.
std::string in_full(const Error& error);
// Takes what the parser has to give: each AST, or "!" and each error in full.
std::vector<std::string> drain(PushParser& parser);
// The same for a whole stream, which is fed in pieces of that size.
std::vector<std::string> push(const Program& program, Split split, std::string_view input, std::size_t piece,
                              const ParseOptions& options = {});

} // namespace pegvm::test
