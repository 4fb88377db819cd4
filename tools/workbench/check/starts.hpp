#pragma once

#include "compiler/regex/tree.hpp"
#include "tools/workbench/support/written.hpp"

#include <map>
#include <span>

namespace pegvm::workbench {

// The first characters of an input.
struct Start {
    std::vector<const vm::CodePointSet*> characters;
    // The match ends after them.
    bool exact = true;
};

// What the start of the input says about a match. The default claims nothing.
struct Starts {
    // It matches only an input that has one of these starts.
    std::vector<Start> needed{{{}, false}};
    // It matches every input that has one of these.
    std::vector<Start> enough;

    bool never_fails() const;
    // Whether this matches every input that has the start.
    bool covers(const Start& start) const;
};

// The results point into the grammar and into the analysis.
class StartAnalysis {
public:
    explicit StartAnalysis(const ir::Grammar& grammar);

    Starts of(const ir::Expr& expr);
    Starts of_sequence(std::span<const ir::Expr> parts);
    bool is_left_recursive(ir::RuleId rule) const { return groups_[rule].has_value(); }

private:
    Starts of(const compiler::regex::Term& term);
    Starts of_text(std::string_view text);

    const ir::Grammar& grammar_;
    std::vector<std::optional<ir::RuleId>> groups_;
    std::vector<Starts> rules_;
    std::map<char32_t, vm::CodePointSet> singles_;
};

} // namespace pegvm::workbench
