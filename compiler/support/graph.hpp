#pragma once

#include <cstdint>
#include <functional>
#include <vector>

namespace pegvm::compiler {

// For each vertex, the vertices that it points to. Nothing here recurses, since chains of rules can be long.
using Graph = std::vector<std::vector<std::uint32_t>>;

Graph reversed(const Graph& graph);

struct Traversal {
    // The vertices reached, each after those that it points to, except along a back edge.
    std::vector<std::uint32_t> postorder;
    // The targets of back edges. Every cycle has one.
    std::vector<bool> is_cycle_head;
};

Traversal traverse(const Graph& graph, const std::vector<std::uint32_t>& roots);
Traversal traverse_all(const Graph& graph);

// For each vertex, the vertex that stands for its strongly connected component.
std::vector<std::uint32_t> components(const Graph& graph);

// Calls `update` on each vertex of `order`, and again on the `dependents` of those for which it returns true,
// sweeping in that order until nothing changes or `max_sweeps` is reached.
void solve(const std::vector<std::uint32_t>& order, const Graph& dependents,
           const std::function<bool(std::uint32_t)>& update, std::size_t max_sweeps = SIZE_MAX);

} // namespace pegvm::compiler
