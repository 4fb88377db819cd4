#pragma once

#include "compiler/regex/dfa_builder.hpp"
#include "compiler/regex/nfa_builder.hpp"
#include "compiler/regex/regex.hpp"
#include "vm/regex/automaton.hpp"

namespace pegvm::test {

// The regex as written, on each engine that can run it. The backtracker comes first.
inline std::vector<vm::Automaton> on_every_engine(const compiler::Regex& regex) {
    using namespace compiler::regex;
    std::vector<vm::Automaton> automata = {
        {.engine = vm::RegexEngine::backtracker, .nfa = build_backtracking_nfa(regex.root)}};
    if (fits_linear_engines(regex.root)) {
        automata.push_back({.engine = vm::RegexEngine::pike_vm, .nfa = build_linear_nfa(regex.root)});
        if (auto dfa = build_dfa(automata.back().nfa))
            automata.push_back({.engine = vm::RegexEngine::dfa, .dfa = *std::move(dfa)});
    }
    return automata;
}

} // namespace pegvm::test
