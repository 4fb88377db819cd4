#include "compiler/support/graph.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace pegvm::compiler {

Graph reversed(const Graph& graph) {
    Graph result(graph.size());
    for (std::uint32_t from = 0; from < graph.size(); ++from)
        for (const std::uint32_t to : graph[from])
            result[to].push_back(from);
    return result;
}

Traversal traverse(const Graph& graph, const std::vector<std::uint32_t>& roots) {
    enum class State : std::uint8_t { unseen, open, done };
    struct Visit {
        std::uint32_t vertex;
        std::size_t next_edge;
    };
    Traversal result{{}, std::vector<bool>(graph.size())};
    std::vector<State> states(graph.size(), State::unseen);
    std::vector<Visit> path;
    const auto reach = [&](std::uint32_t vertex) {
        if (states[vertex] == State::open)
            result.is_cycle_head[vertex] = true;
        if (states[vertex] == State::unseen) {
            states[vertex] = State::open;
            path.push_back({vertex, 0});
        }
    };
    for (const std::uint32_t root : roots) {
        for (reach(root); !path.empty();) {
            Visit& visit = path.back();
            if (visit.next_edge < graph[visit.vertex].size()) {
                reach(graph[visit.vertex][visit.next_edge++]);
            } else {
                states[visit.vertex] = State::done;
                result.postorder.push_back(visit.vertex);
                path.pop_back();
            }
        }
    }
    return result;
}

Traversal traverse_all(const Graph& graph) {
    std::vector<std::uint32_t> roots(graph.size());
    std::iota(roots.begin(), roots.end(), 0);
    return traverse(graph, roots);
}

// Kosaraju's algorithm.
std::vector<std::uint32_t> components(const Graph& graph) {
    constexpr std::uint32_t unassigned = UINT32_MAX;
    const Graph backwards = reversed(graph);
    std::vector<std::uint32_t> order = traverse_all(graph).postorder;
    std::ranges::reverse(order);
    std::vector<std::uint32_t> component(graph.size(), unassigned);
    for (const std::uint32_t root : order) {
        for (std::vector<std::uint32_t> pending{root}; !pending.empty();) {
            const std::uint32_t vertex = pending.back();
            pending.pop_back();
            if (component[vertex] != unassigned)
                continue;
            component[vertex] = root;
            pending.insert(pending.end(), backwards[vertex].begin(), backwards[vertex].end());
        }
    }
    return component;
}

void solve(const std::vector<std::uint32_t>& order, const Graph& dependents,
           const std::function<bool(std::uint32_t)>& update, std::size_t max_sweeps) {
    constexpr std::size_t not_in_order = SIZE_MAX;
    std::vector<std::size_t> rank(dependents.size(), not_in_order);
    std::set<std::size_t> stale;
    for (std::size_t i = 0; i < order.size(); ++i)
        stale.insert(stale.end(), rank[order[i]] = i);
    for (std::size_t sweep = 0; sweep < max_sweeps && !stale.empty(); ++sweep) {
        for (auto next = stale.begin(); next != stale.end();) {
            const std::size_t current = *next;
            stale.erase(next);
            if (update(order[current]))
                for (const std::uint32_t dependent : dependents[order[current]])
                    if (rank[dependent] != not_in_order)
                        stale.insert(rank[dependent]);
            next = stale.upper_bound(current);
        }
    }
}

} // namespace pegvm::compiler
