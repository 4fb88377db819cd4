#pragma once

#include <pegvm/json.hpp>
#include <pegvm/parser.hpp>

#include <optional>

namespace pegvm {

struct Event {
    enum class Kind : std::uint8_t { enter, exit, token, error };

    Kind kind;
    /// Where the node starts, or for `exit` where it ends. Lines and columns are as in `Error`. In a record,
    /// all three count from its start. In a selected match only the offset does, and `write_events` adds the
    /// rest.
    std::size_t offset;
    std::size_t line;
    std::size_t column;
    /// The node that is entered or left, or the terminal. No node for `error`.
    Node node;
    /// For `error`.
    const Error* error = nullptr;
};

/// A parse as a stream of events in source order. Each `enter` has its `exit`. Text that recovery skipped is
/// a token of type "Error". The result must outlive this.
class Events {
public:
    explicit Events(const TreeResult& result);
    explicit Events(TreeResult&&) = delete;

    /// Nothing after the last.
    std::optional<Event> next();

private:
    std::optional<Event> next_of_tree();

    const TreeResult* result_;
    Cursor cursor_;
    bool leaving_ = false;
    bool finished_;
    std::optional<Event> held_;
    std::size_t errors_given_ = 0;
    // Places are counted on from these.
    Event last_of_tree_{Event::Kind::enter, 0, 1, 1, {}};
    Event last_error_ = last_of_tree_;
};

/// Writes each event as a JSON object on a line of its own. `Positions::utf16` changes the unit of the
/// offsets.
void write_events(const TreeResult& result, const Sink& sink, Positions positions = Positions::bytes);

} // namespace pegvm
