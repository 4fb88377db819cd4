#include "compiler/notations/parsuna/network.hpp"

#include "compiler/support/graph.hpp"

#include <utility>

namespace pegvm::compiler::parsuna {

Network::Network(const Declarations& declarations, std::uint32_t start)
    : end_of_input(declarations.size()), entries(declarations.size()), returns(declarations.size()) {
    // The end of the input follows itself, so every lookahead can be as long as is needed.
    const std::uint32_t end = add({Network::Step::token, end_of_input, {0}});
    Graph calls(declarations.size());
    for (std::uint32_t rule = 0; rule < declarations.size(); ++rule) {
        if (declarations[rule].is_token())
            continue;
        const std::size_t first_state = states.size();
        entries[rule] = add_term(declarations, declarations[rule].body, add({Network::Step::rule_end, rule}));
        for (std::size_t state = first_state; state < states.size(); ++state)
            if (states[state].step == Network::Step::call)
                calls[rule].push_back(states[state].symbol);
    }
    std::vector<bool> is_inner(declarations.size());
    for (const std::uint32_t rule : traverse(calls, {start}).postorder)
        is_inner[rule] = rule != start;
    for (std::uint32_t rule = 0; rule < declarations.size(); ++rule)
        if (!is_inner[rule] && !declarations[rule].is_fragment())
            returns[rule].push_back(end);
}

std::uint32_t Network::add(State state) {
    states.push_back(std::move(state));
    return static_cast<std::uint32_t>(states.size() - 1);
}

// Gives the term's first state.
std::uint32_t Network::add_term(const Declarations& declarations, const Term& term, std::uint32_t next) {
    if (term.form == Form::name) {
        const std::uint32_t symbol = declarations.resolve(term);
        if (declarations[symbol].is_token())
            return add({Network::Step::token, symbol, {next}, &term});
        returns[symbol].push_back(next);
        return add({Network::Step::call, symbol, {next}, &term});
    }
    if (term.form == Form::sequence) {
        for (std::size_t i = term.parts.size(); i-- > 0;)
            next = add_term(declarations, term.parts[i], next);
        return next;
    }
    const std::uint32_t decision = decisions[&term] = add({Network::Step::decision, 0, {}, &term});
    std::vector<std::uint32_t> ways;
    for (const Term& part : term.parts)
        ways.push_back(add_term(declarations, part,
                                term.form == Form::star || term.form == Form::plus ? decision : next));
    if (term.form != Form::alternation)
        ways.push_back(next);
    states[decision].next = ways;
    return term.form == Form::plus ? ways[0] : decision;
}

FirstTokens::FirstTokens(const Network& network) {
    const std::vector<Network::State>& states = network.states;
    // Bit 0 stands for the end of the state's rule, and the tokens that are in use are numbered from 1.
    std::map<std::uint32_t, std::size_t> bits;
    for (const Network::State& state : states)
        if (state.step == Network::Step::token)
            bits.try_emplace(state.symbol, bits.size() + 1);
    const Tokens none(bits.size() / 64 + 1);
    lookahead_.assign(states.size(), none);

    const auto solve_with = [&](bool follows) {
        const auto sources = [&](const Network::State& state) {
            if (state.step == Network::Step::call)
                return std::vector{network.entries[state.symbol], state.next[0]};
            if (state.step == Network::Step::rule_end && follows)
                return network.returns[state.symbol];
            return state.step == Network::Step::decision ? state.next : std::vector<std::uint32_t>();
        };
        Graph reads;
        for (const Network::State& state : states)
            reads.push_back(sources(state));
        // The first set of a call must not include what follows other calls of the same rule, so the first
        // sets are copied before the follow sets are added.
        const std::vector<Tokens> firsts = follows ? lookahead_ : std::vector<Tokens>();
        solve(traverse_all(reads).postorder, reversed(reads), [&](std::uint32_t index) {
            const Network::State& state = states[index];
            Tokens tokens = lookahead_[index];
            const auto take = [&](const Tokens& more) {
                for (std::size_t word = 0; word < tokens.size(); ++word)
                    tokens[word] |= more[word];
            };
            if (state.step == Network::Step::call) {
                take((follows ? firsts : lookahead_)[reads[index][0]]);
                const bool nullable = ((follows ? firsts : lookahead_)[reads[index][0]][0] & 1) != 0;
                tokens[0] &= ~std::uint64_t{1};
                if (nullable)
                    take(lookahead_[state.next[0]]);
            } else {
                for (const std::uint32_t source : reads[index])
                    take(lookahead_[source]);
            }
            if (const std::size_t bit = state.step == Network::Step::token ? bits[state.symbol] : 0;
                bit != 0 || state.step == Network::Step::rule_end)
                tokens[bit / 64] |= std::uint64_t{1} << bit % 64;
            return std::exchange(lookahead_[index], tokens) != tokens;
        });
    };
    solve_with(false);
    solve_with(true);
}

bool FirstTokens::decide(const Network::State& decision) const {
    Tokens seen(lookahead_[0].size());
    for (const std::uint32_t way : decision.next) {
        for (std::size_t word = 0; word < seen.size(); ++word) {
            if ((seen[word] & lookahead_[way][word]) != 0)
                return false;
            seen[word] |= lookahead_[way][word];
        }
    }
    return true;
}

} // namespace pegvm::compiler::parsuna
