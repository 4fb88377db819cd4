#pragma once

#include "compiler/pattern/pattern.hpp"
#include "compiler/regex/tree.hpp"
#include "compiler/support/problems.hpp"
#include "vm/text/alphabet.hpp"

#include <memory>
#include <string_view>

namespace pegvm::compiler {

struct Regex {
    regex::Term root;
};

// Null after an error.
std::shared_ptr<const Regex> parse_regex(std::string_view body, std::string_view flags, Location location,
                                         Problems& problems, vm::Alphabet alphabet = {});

// A pattern that matches the regex at the current position: plain parsing expressions where they are sure to
// give the same match, and otherwise an automaton.
Pattern compile_regex(const Regex& regex);

// For the exclusion of an `except`: a pattern that ends where the excepted text does if any match can.
Pattern compile_exclusion(const Regex& regex);

// An automaton that, run from the start of a text, matches if the regex does anywhere in it.
std::shared_ptr<const vm::Automaton> compile_search(const Regex& regex);

// This may answer yes wrongly, but never no.
bool may_match_empty(const Regex& regex);

// Whether `compile_regex` must use the backtracker, whose time is bounded only by the step limit.
bool needs_backtracking(const Regex& regex);

} // namespace pegvm::compiler
