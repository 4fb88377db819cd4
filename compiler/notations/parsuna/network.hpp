#pragma once

#include "compiler/notations/parsuna/declarations.hpp"

#include <map>

namespace pegvm::compiler::parsuna {

// The rules as one graph of states, on which lookahead is worked out.
struct Network {
    enum class Step : std::uint8_t {
        token,    // consumes the token `symbol`, then `next[0]`
        call,     // the rule `symbol`, then `next[0]`
        decision, // one of `next`: an alternation's alternatives, or a repetition's body and then its exit
        rule_end, // of the rule `symbol`
    };
    struct State {
        Step step;
        std::uint32_t symbol = 0;
        std::vector<std::uint32_t> next;
        const Term* term = nullptr;
    };

    // `start`, and each public rule that it does not reach, may be followed by the end of the input.
    Network(const Declarations& declarations, std::uint32_t start);

    // The symbol of the end of the input, past those of the declarations.
    std::uint32_t end_of_input;
    std::vector<State> states;
    // For each rule, its first state, and the states that may come after it.
    std::vector<std::uint32_t> entries;
    std::vector<std::vector<std::uint32_t>> returns;
    std::map<const Term*, std::uint32_t> decisions;

private:
    std::uint32_t add(State state);
    std::uint32_t add_term(const Declarations& declarations, const Term& term, std::uint32_t next);
};

// The tokens that can come first from each state.
class FirstTokens {
public:
    explicit FirstTokens(const Network& network);

    // Whether one token tells the decision's alternatives apart.
    bool decide(const Network::State& decision) const;

private:
    using Tokens = std::vector<std::uint64_t>;

    std::vector<Tokens> lookahead_;
};

} // namespace pegvm::compiler::parsuna
