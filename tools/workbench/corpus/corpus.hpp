#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

// The file of a grammar's test cases.
namespace pegvm::workbench {

// Those that are empty are left to the command line.
struct CaseSettings {
    std::string start;
    std::string ast;
    std::string output;
};

// The views are of the corpus's text.
struct Case {
    std::string title;
    std::size_t line = 0;
    CaseSettings settings;
    std::string_view input;
    // The lines from the first to the last that are neither blank nor comments, with their endings.
    std::string_view expectation;
    std::string_view line_ending;

    // The expectation without comments and line endings.
    std::vector<std::string> expected_lines() const;
};

// Throws GrammarError where the file is malformed.
std::vector<Case> read_corpus(const std::string& name, std::string_view text);

// The text with other expectations for some cases, by index, and everything else as it was.
std::string with_expectations(std::string_view text, const std::vector<Case>& cases,
                              const std::map<std::size_t, std::vector<std::string>>& expectations);

} // namespace pegvm::workbench
