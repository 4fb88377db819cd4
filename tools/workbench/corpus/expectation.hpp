#pragma once

#include <pegvm/parser.hpp>

#include <string>
#include <vector>

// How the outcome of a case is written and compared.
namespace pegvm::workbench {

using Lines = std::vector<std::string>;

struct Actual {
    Lines lines;
    // The lines are the error of a limit, which says nothing about the input.
    bool reached_limit = false;
};

// The AST or the tree, without positions, or the error.
Actual outcome_of(Parser& parser, std::string_view input, bool as_tree);

// JSON is brought to one layout, so that the author may choose any. Other lines stay as they are.
Lines normal_form(const Lines& expected, bool as_tree);

// Whether the outcome is what a normal form expects. That may say less than the outcome does: an integer
// stands for a float of the same value, and an error in bytes that has no offset is compared only up to what
// was found.
bool meets(const Lines& actual, const Lines& expected, bool as_tree);

// The lines that differ, marked with "-" and "+", among a few that do not.
std::string difference(const Lines& expected, const Lines& actual);

} // namespace pegvm::workbench
