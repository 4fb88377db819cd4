#include "python/binding/folds.hpp"

#include "python/binding/strings.hpp"

#include <vector>

namespace pegvm::python {
namespace {

constexpr std::size_t nodes_between_signal_checks = 1 << 12;

// Moves the results from `first` on into a list.
py::object take_list(std::vector<py::object>& results, std::size_t first) {
    py::object list = new_list(results.size() - first);
    for (std::size_t index = first; index < results.size(); ++index)
        PyList_SET_ITEM(list.ptr(), static_cast<Py_ssize_t>(index - first), results[index].release().ptr());
    results.resize(first);
    return list;
}

// `enter` sees each node before its children. `leave` is given a node and the list of its children's results,
// or null for a terminal, and makes the node's result.
template <class Enter, class Leave>
py::object fold(Node root, const Enter& enter, const Leave& leave) {
    std::vector<py::object> results;
    // For each open node, where its children's results begin.
    std::vector<std::size_t> firsts;
    std::size_t count = 0;
    for (Cursor cursor(root);;) {
        enter(cursor.node());
        firsts.push_back(results.size());
        if (cursor.goto_first_child())
            continue;
        do {
            if (++count % nodes_between_signal_checks == 0)
                check_signals();
            const Node node = cursor.node();
            py::object children = node.is_terminal() ? py::object() : take_list(results, firsts.back());
            firsts.pop_back();
            results.push_back(leave(node, std::move(children)));
            if (cursor.depth() == 0)
                return std::move(results.back());
        } while (!cursor.goto_next_sibling() && cursor.goto_parent());
    }
}

} // namespace

py::object apply_actions(Node root, bool is_over_bytes, const py::tuple& actions) {
    const py::object find = actions[0];
    const py::dict found = actions[1];
    const auto action_for = [&](const py::object& type) {
        if (PyObject* const known = PyDict_GetItem(found.ptr(), type.ptr()))
            return py::reinterpret_borrow<py::object>(known);
        py::object action = call(find, type);
        found[type] = action;
        return action;
    };
    const auto leave = [&](Node node, py::object argument) {
        const std::string_view raw = node.raw();
        if (!argument)
            argument = is_over_bytes ? py::bytes(raw.data(), raw.size()) : make_str(raw);
        const py::object action = action_for(make_name(node.type()));
        return action.is_none() ? std::move(argument) : call(action, std::move(argument));
    };
    return fold(
        root, [](Node) {}, leave);
}

py::object canonical_nodes(Node root, Input& input, bool shows_positions) {
    std::vector<std::size_t> starts;
    const auto enter = [&](Node node) { starts.push_back(input.offset(node.pos())); };
    const auto leave = [&](Node node, const py::object& children) {
        py::dict members = new_dict();
        members[make_name("type")] = make_name(node.type());
        if (shows_positions) {
            members[make_name("pos")] = starts.back();
            members[make_name("end")] = input.offset(node.end());
        }
        starts.pop_back();
        members[make_name(children ? "children" : "raw")] =
            children ? children : make_text(node.raw(), input.is_over_bytes());
        return members;
    };
    return fold(root, enter, leave);
}

} // namespace pegvm::python
