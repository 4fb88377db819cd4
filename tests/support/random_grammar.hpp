#pragma once

#include "compiler/ir/grammar.hpp"

#include <map>
#include <random>

namespace pegvm::test {

// Writes JSON Grammars over a tiny alphabet, so that alternatives overlap and inputs often match.
class RandomGrammars {
public:
    explicit RandomGrammars(std::uint32_t seed, bool has_state = false)
        : random_(seed), has_state_(has_state) {}

    std::string grammar();
    // Text derived from the grammar, now and then damaged.
    std::string input(const compiler::ir::Grammar& grammar);

private:
    std::size_t below(std::size_t bound) { return random_() % bound; }
    std::string pick(std::initializer_list<std::string_view> options);
    std::string reference();
    std::string nodes(std::size_t count, int depth, bool recursive);
    std::string node(int depth, bool recursive);
    std::string terminal();
    std::string parent(const std::string& form, std::size_t least_slots);
    std::string list(int depth, bool recursive);
    std::string left_recursive(std::size_t rule);
    std::string precedence();
    std::string alike();
    std::string stateful(int depth, bool recursive);
    void derive(const compiler::ir::Grammar& grammar, const compiler::ir::Expr& expr, int depth,
                std::string& text);

    std::mt19937 random_;
    bool has_state_;
    std::size_t rule_count_ = 0;
    // Roughly what each variable holds in the text that is being derived.
    std::map<std::uint32_t, std::string> bound_;
};

} // namespace pegvm::test
