#pragma once

#include "tools/workbench/generate/derivation.hpp"

#include <pegvm/parser.hpp>

#include <set>

namespace pegvm::workbench {

// Makes random inputs that a grammar accepts. The same seed gives the same inputs.
class Generator {
public:
    // Throws GrammarError if every text of the grammar is endless or huge.
    Generator(const LoadedGrammar& loaded, std::uint64_t seed, bool samples);

    // An input that has been parsed to its AST. Throws GrammarError if a bounded search finds none.
    std::string next();

private:
    [[noreturn]] void give_up(const std::string& reason) const;

    const LoadedGrammar& loaded_;
    Plan plan_;
    Dice dice_;
    Parser parser_;
    // The latest inputs, which are repeated only when no other is found.
    std::set<std::string> recent_;
};

} // namespace pegvm::workbench
