#include <pegvm/events.hpp>
#include <pegvm/tree_output.hpp>

#include "vm/errors/explanation.hpp"
#include "vm/text/alphabet.hpp"
#include "vm/text/printable.hpp"
#include "vm/tree/compact_json.hpp"
#include "vm/tree/tree.hpp"
#include "vm/value/json_writer.hpp"

namespace pegvm {
namespace {

using vm::Offsets;

Offsets offsets_in(Node root, Positions positions) {
    const vm::Tree& tree = vm::NodeAccess::tree(root);
    return {{tree.input, root.end()},
            tree.alphabet,
            positions,
            tree.origin != nullptr ? *tree.origin : vm::Origin()};
}

void begin_node(vm::JsonWriter& out, Node node, const Offsets& offsets) {
    out.begin_object();
    out.key("type");
    out.string(node.type());
    if (offsets.shown()) {
        out.key("pos");
        out.integer(static_cast<std::int64_t>(offsets(node.pos())));
        out.key("end");
        out.integer(static_cast<std::int64_t>(offsets(node.end())));
    }
    if (node.is_trivia()) {
        out.key("trivia");
        out.boolean(true);
    }
    std::string storage;
    out.key(node.is_terminal() ? "raw" : "children");
    if (node.is_terminal())
        out.string(vm::alphabet_of(node).as_utf8(node.raw(), storage));
    else
        out.begin_array();
}

void end_node(vm::JsonWriter& out, Node node) {
    if (!node.is_terminal())
        out.end_array();
    out.end_object();
}

} // namespace

void write_json(Node root, const Sink& sink, bool pretty, Positions positions) {
    const Offsets offsets = offsets_in(root, positions);
    vm::JsonWriter out(sink, pretty);
    if (!pretty) {
        write_compact(root, offsets, out);
        return out.flush();
    }
    for (Cursor cursor(root);;) {
        begin_node(out, cursor.node(), offsets);
        if (cursor.goto_first_child())
            continue;
        for (end_node(out, cursor.node()); !cursor.goto_next_sibling(); end_node(out, cursor.node()))
            if (!cursor.goto_parent())
                return out.flush();
    }
}

void write_events(const TreeResult& result, const Sink& sink, Positions positions) {
    constexpr std::string_view names[] = {"enter", "exit", "token", "error"};
    const Offsets offsets(result.text, {result.text_is_bytes}, positions,
                          result.origin != nullptr ? *result.origin : vm::Origin());
    std::string storage;
    vm::JsonWriter out(sink, false);
    const auto number = [&](std::string_view key, std::size_t value) {
        out.key(key);
        out.integer(static_cast<std::int64_t>(value));
    };
    Events events(result);
    while (const std::optional<Event> event = events.next()) {
        const Node node = event->node;
        out.begin_object();
        out.key("event");
        out.string(names[static_cast<std::size_t>(event->kind)]);
        if (node) {
            out.key("type");
            out.string(node.type());
        }
        number("offset", offsets(event->offset));
        number("line", event->line);
        number("column", event->column);
        if (event->kind == Event::Kind::token) {
            number("end", offsets(node.end()));
            out.key("raw");
            out.string(vm::Alphabet{result.text_is_bytes}.as_utf8(node.raw(), storage));
        }
        if (node && node.is_trivia()) {
            out.key("trivia");
            out.boolean(true);
        }
        if (event->error != nullptr)
            write_explanation(out, event->error->message, event->error->expected);
        out.end_object();
        out.end_line();
    }
    out.flush();
}

void write_outline(Node root, const Sink& sink, Positions positions) {
    // Deeper nodes show their depth as a number, or the output would be quadratic.
    constexpr std::size_t deepest_indent = 60;
    constexpr std::size_t piece_size = 32768;
    const Offsets offsets = offsets_in(root, positions);
    std::string text, storage;
    Cursor cursor(root);
    do {
        if (text.size() >= piece_size) {
            sink(text);
            text.clear();
        }
        const Node node = cursor.node();
        text += cursor.depth() == 0 ? "" : "\n";
        text.append(2 * std::min(cursor.depth(), deepest_indent), ' ');
        if (cursor.depth() > deepest_indent)
            text += "[" + std::to_string(cursor.depth()) + "] ";
        text += vm::printable(node.type());
        if (offsets.shown())
            text += " " + std::to_string(offsets(node.pos())) + ".." + std::to_string(offsets(node.end()));
        if (node.is_terminal())
            text += " " + vm::quote(vm::alphabet_of(node).as_utf8(node.raw(), storage));
        if (node.is_trivia())
            text += " (trivia)";
    } while (cursor.goto_next());
    sink(text);
}

} // namespace pegvm
