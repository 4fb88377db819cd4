#include "vm/recovery/shown_errors.hpp"

#include "vm/ast/node.hpp"
#include "vm/tree/tree.hpp"

namespace pegvm::vm {
namespace {

// Goes by where `raw` points, since positions may be hidden or in other units.
struct ErrorFinder {
    std::string_view input;
    std::vector<std::size_t> starts;

    void scalar(Value) {}
    void begin_array() {}
    void end_array() {}
    void key(std::string_view) {}
    void end_object() {}
    std::span<const Member> enter_object(Value object) {
        if (is_error_node(object))
            starts.push_back(reinterpret_cast<std::uintptr_t>(object["raw"].as_string().data()) -
                             reinterpret_cast<std::uintptr_t>(input.data()));
        return object.members();
    }
};

} // namespace

bool shows_errors(Value value, Node root, std::string_view input) {
    ErrorFinder found{input};
    std::vector<WalkLevel> levels;
    walk(value, levels, found);
    std::ranges::sort(found.starts);
    const auto is_shown = [&](std::size_t from, std::size_t to) {
        const auto next = std::ranges::lower_bound(found.starts, from);
        return next != found.starts.end() && *next <= to;
    };
    // An empty Error may lie anywhere in the gap between two tokens.
    std::size_t gap = 0;
    bool is_in_gap = false;
    Cursor cursor(root);
    do {
        const Node node = cursor.node();
        const bool matters = kind_of(node).error && !kind_of(node).incidental;
        if (!node.is_terminal() || node.is_trivia() || node.raw().empty()) {
            is_in_gap = is_in_gap || matters;
            continue;
        }
        if ((is_in_gap && !is_shown(gap, node.pos())) || (matters && !is_shown(node.pos(), node.pos())))
            return false;
        gap = node.end();
        is_in_gap = false;
    } while (cursor.goto_next());
    return !is_in_gap || is_shown(gap, input.size());
}

} // namespace pegvm::vm
