#pragma once

#include "tools/workbench/support/written.hpp"

namespace pegvm::workbench {

// Each in source order.
struct Findings {
    std::vector<Error> errors;
    std::vector<Error> warnings;
    std::vector<Error> notes;
};

// A grammar that has errors gets only its front end's warnings. No analysis warns of what it cannot prove.
Findings check(const SourceFile& grammar, const CompileOptions& options);

void check_alternatives(const LoadedGrammar& loaded, compiler::Problems& problems);
void check_bindings(const ir::Grammar& grammar, compiler::Problems& problems);
void check_child_indexes(const ir::Grammar& grammar, compiler::Problems& problems);
void check_exceptions(const LoadedGrammar& loaded, compiler::Problems& problems);
void check_labels(const ir::Grammar& grammar, compiler::Problems& problems);
void check_left_recursion(const LoadedGrammar& loaded, compiler::Problems& problems);
void check_lists(const LoadedGrammar& loaded, compiler::Problems& problems);
void check_lookahead_bindings(const ir::Grammar& grammar, compiler::Problems& problems);
void check_paths(const ir::Grammar& grammar, compiler::Problems& problems);
void check_regexes(const LoadedGrammar& loaded, compiler::Problems& problems);
void check_repetitions(const LoadedGrammar& loaded, compiler::Problems& problems);
void check_trivia(const LoadedGrammar& loaded, compiler::Problems& problems);

// For an analysis that may find a slip which an earlier one has reported.
bool has_warning_at(const compiler::Problems& problems, Location location);
// What to write so that a part can match text which is otherwise skipped as spaces.
std::string way_to_keep_spaces(const LoadedGrammar& loaded);

// Notes on the choices that may keep a stream from letting go of a whole document.
std::vector<compiler::Problem> find_holding_choices(const ir::Grammar& grammar);

} // namespace pegvm::workbench
