#pragma once

#include "tools/workbench/support/written.hpp"
#include "vm/program/image.hpp"

namespace pegvm::workbench {

// Something whose attempts are observed.
struct Subject {
    // A guard is a lookahead that a front end has added.
    enum class Kind : std::uint8_t { rule, terminal, trivia, guard };

    Kind kind;
    // Empty for what the author would not know, and for a terminal that is all of its rule.
    std::string name;
    Location location;
};

// An alternative of a choice, or a level of operators.
struct Branch {
    // Together these tell it from others, whatever arguments its rule is given.
    Location choice;
    std::size_t count;
    std::size_t index;

    ir::RuleId rule;
    Location location;
    bool is_operator;
};

// What a `hook` of probed code stands for. Its site is `probe_kinds` times an index, plus one of these.
enum class Probe : std::uint8_t {
    open,    // An attempt at the subject begins.
    enter,   // A rule's body runs.
    succeed, // The latest attempt ends.
    fail,
    take, // The branch has matched.
};
constexpr std::uint32_t probe_kinds = 5;

// A recogniser that tries all that the grammar says, in order, and reports it through hooks.
struct ProbedCode {
    // The grammar's rules come first, by their ids.
    std::vector<Subject> subjects;
    std::vector<Branch> branches;
    ir::RuleId start = 0;
    vm::Image image;
};

ProbedCode compile_probed(const LoadedGrammar& loaded);

} // namespace pegvm::workbench
