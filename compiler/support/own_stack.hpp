#pragma once

#include <functional>
#include <optional>

// The compiler recurses over a grammar as deeply as that nests, which takes more stack than some threads
// have. Macros, arguments and rewrites all add depth, so the text does not tell which grammars those are.
namespace pegvm::compiler {

// Runs the task to its end on a stack that is large enough, and throws what it throws. Throws std::bad_alloc,
// without running the task, if there is no memory for a stack.
void run_on_own_stack(const std::function<void()>& task);

// The same for a task that has a result.
template <class Task>
auto on_own_stack(const Task& task) {
    std::optional<decltype(task())> result;
    run_on_own_stack([&] { result.emplace(task()); });
    return std::move(result).value(); // NOLINT(bugprone-unchecked-optional-access): the task has returned
}

} // namespace pegvm::compiler
