#pragma once

#include <pegvm/pegvm.hpp>

#include <string>

namespace pegvm::test {

// Runs the rest of the test case once for each engine.
Engine each_engine();

// A grammar whose start rule is S.
Program compile_rules(const std::string& rules, const std::string& more_keys = "");
// A file's path below the project's root.
std::string source_path(const std::string& relative);
std::string repeated(std::string_view text, std::size_t count);

std::string tree_json(Node root, Positions positions = Positions::bytes);
std::string outline(Node root);
// Requires that the leaves add up to the text, and that every node's children add up to the node.
void check_lossless(Node root, std::string_view text);
// The AST without positions, or "offset: message" of the first error. The engines must agree.
std::string parse(const Program& program, std::string_view input, ParseOptions options = {});
// What is wrong with a grammar, an error to a line.
std::string errors_of(std::string_view grammar, const CompileOptions& options = {});

} // namespace pegvm::test
