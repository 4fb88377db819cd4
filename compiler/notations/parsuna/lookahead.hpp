#pragma once

#include "compiler/notations/parsuna/network.hpp"

#include <variant>

namespace pegvm::compiler::parsuna {

// The most tokens that a decision may look at.
constexpr std::size_t longest_lookahead = 32;

// How the tokens ahead pick one of a decision's alternatives, or *ways*: an acyclic automaton, whose last
// node is its start.
struct Lookahead {
    struct Edge {
        std::uint32_t token;
        // Whether the target is a way of the decision. Otherwise it is an earlier node.
        bool decides;
        std::uint32_t target;
    };
    std::vector<std::vector<Edge>> nodes;
};

// Two ways of a decision that no lookahead tells apart.
struct Conflict {
    enum class Cause : std::uint8_t { ambiguous, too_long, too_complex };

    Cause cause;
    std::uint32_t first_way;
    std::uint32_t second_way;
    std::vector<std::uint32_t> prefix;
};

// Finds lookahead by raising k only along the prefixes that are still shared.
class LookaheadFinder {
public:
    explicit LookaheadFinder(const Network& network) : network_(network) {}

    // The grammar must have no left recursion.
    std::variant<Lookahead, Conflict> find(const Network::State& decision);
    // All decisions share one bound on the work, so that the analysis ends quickly on any grammar.
    bool is_exhausted() const;

private:
    // One way of the decision, followed as far as a state, with the stack of states to return to. When that
    // stack is empty, any caller of the rule may follow.
    struct Thread {
        std::uint32_t state;
        std::uint32_t stack;
        std::uint32_t way;
        friend auto operator<=>(const Thread&, const Thread&) = default;
    };
    using Threads = std::vector<Thread>;
    struct Frame {
        std::uint32_t return_state;
        std::uint32_t below;
    };

    Threads advance_to_tokens(Threads pending);
    std::uint32_t explore(const Threads& threads);
    [[noreturn]] void conflict(Conflict::Cause cause, const Threads& threads) const;

    const Network& network_;
    std::size_t work_ = 0;
    std::vector<Frame> frames_{{}};
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> frame_ids_;
    Lookahead result_;
    std::map<Threads, std::uint32_t> node_ids_;
    std::vector<std::uint32_t> prefix_;
};

} // namespace pegvm::compiler::parsuna
