#include "compiler/notations/parsuna/lookahead.hpp"

#include <algorithm>
#include <set>

namespace pegvm::compiler::parsuna {
namespace {

using Step = Network::Step;

// The limit on the threads that are examined. Reaching it takes about a second.
constexpr std::size_t most_work = 4'000'000;

} // namespace

bool LookaheadFinder::is_exhausted() const {
    return work_ > most_work;
}

void LookaheadFinder::conflict(Conflict::Cause cause, const Threads& threads) const {
    const auto [least, most] = std::ranges::minmax(threads, {}, &Thread::way);
    throw Conflict{cause, least.way, most.way, prefix_};
}

// Follows the threads until each is about to consume a token. The result is sorted.
LookaheadFinder::Threads LookaheadFinder::advance_to_tokens(Threads pending) {
    const Threads given = pending;
    std::set<Thread> seen;
    while (!pending.empty()) {
        const Thread thread = pending.back();
        pending.pop_back();
        if (++work_ > most_work)
            conflict(Conflict::Cause::too_complex, given);
        if (!seen.insert(thread).second)
            continue;
        const Network::State& state = network_.states[thread.state];
        if (state.step == Step::call) {
            const auto [frame, added] = frame_ids_.try_emplace({state.next[0], thread.stack}, frames_.size());
            if (added)
                frames_.push_back({state.next[0], thread.stack});
            pending.push_back({network_.entries[state.symbol], frame->second, thread.way});
        } else if (state.step == Step::rule_end && thread.stack != 0) {
            pending.push_back({frames_[thread.stack].return_state, frames_[thread.stack].below, thread.way});
        } else if (state.step != Step::token) {
            for (const std::uint32_t next :
                 state.step == Step::decision ? state.next : network_.returns[state.symbol])
                pending.push_back({next, thread.stack, thread.way});
        }
    }
    Threads found;
    std::ranges::copy_if(seen, std::back_inserter(found), [&](const Thread& thread) {
        return network_.states[thread.state].step == Step::token;
    });
    return found;
}

// Returns the node of the automaton that tells the threads' alternatives apart.
std::uint32_t LookaheadFinder::explore(const Threads& threads) {
    if (const auto known = node_ids_.find(threads); known != node_ids_.end())
        return known->second;
    std::map<std::uint32_t, Threads> by_token;
    for (const Thread& thread : threads) {
        const Network::State& state = network_.states[thread.state];
        by_token[state.symbol].push_back({state.next[0], thread.stack, thread.way});
    }
    std::vector<Lookahead::Edge> edges;
    for (auto& [token, moved] : by_token) {
        const std::uint32_t way = moved.front().way;
        if (std::ranges::all_of(moved, [&](const Thread& thread) { return thread.way == way; })) {
            edges.push_back({token, true, way});
            continue;
        }
        prefix_.push_back(token);
        // Once two alternatives have reached the same state, no later token can tell them apart.
        std::ranges::sort(moved);
        const auto met = std::ranges::adjacent_find(moved, [](const Thread& a, const Thread& b) {
            return a.state == b.state && a.stack == b.stack && a.way != b.way;
        });
        if (met != moved.end() || token == network_.end_of_input)
            conflict(Conflict::Cause::ambiguous, met != moved.end() ? Threads(met, met + 2) : moved);
        if (prefix_.size() == longest_lookahead)
            conflict(Conflict::Cause::too_long, moved);
        edges.push_back({token, false, explore(advance_to_tokens(moved))});
        prefix_.pop_back();
    }
    result_.nodes.push_back(std::move(edges));
    return node_ids_[threads] = static_cast<std::uint32_t>(result_.nodes.size() - 1);
}

std::variant<Lookahead, Conflict> LookaheadFinder::find(const Network::State& decision) {
    result_ = {};
    node_ids_.clear();
    prefix_.clear();
    Threads threads;
    for (std::uint32_t way = 0; way < decision.next.size(); ++way)
        threads.push_back({decision.next[way], 0, way});
    try {
        explore(advance_to_tokens(threads));
    } catch (Conflict& found) {
        return std::move(found);
    }
    return std::move(result_);
}

} // namespace pegvm::compiler::parsuna
