#include "vm/recovery/shown_errors.hpp"

#include "vm/ast/node.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/tree/tree.hpp"

#include <set>

namespace pegvm::vm {
namespace {

// Locates Error nodes by where their `raw` points, since their positions may be hidden or in other units.
struct ErrorFinder {
    std::string_view input;
    std::vector<std::size_t> starts;
    // The texts of the Error nodes whose `raw` is a copy, as happens for bytes above ASCII.
    std::multiset<std::string_view> copies;

    void scalar(Value) {}
    void begin_array() {}
    void end_array() {}
    void key(std::string_view) {}
    void end_object() {}
    std::span<const Member> enter_object(Value object) {
        if (is_error_node(object)) {
            const std::string_view raw = object["raw"].as_string();
            starts.push_back(reinterpret_cast<std::uintptr_t>(raw.data()) -
                             reinterpret_cast<std::uintptr_t>(input.data()));
            if (starts.back() > input.size())
                copies.insert(raw);
        }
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
    const auto shows = [&](Node error) {
        return is_shown(error.pos(), error.pos()) ||
               (alphabet_of(error).is_bytes &&
                !found.copies.extract(byte_alphabet.as_utf8(error.raw())).empty());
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
        if ((is_in_gap && !is_shown(gap, node.pos())) || (matters && !shows(node)))
            return false;
        gap = node.end();
        is_in_gap = false;
    } while (cursor.goto_next());
    return !is_in_gap || is_shown(gap, input.size());
}

} // namespace pegvm::vm
