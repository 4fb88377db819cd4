#pragma once

#include <array>
#include <string_view>

namespace pegvm::vm {

// Tells which lines belong to a record that does not parse: its first, those that are indented under a
// bracket that it has left open, and the one that closes that.
class BadRecord {
public:
    // `first_line` begins where the record does, on a line that has that much `indentation`.
    BadRecord(std::string_view first_line, std::size_t indentation);

    // Whether more lines may belong to it.
    bool is_open() const { return open_ != Counts{}; }
    // Takes the next line, if it belongs. A blank one does.
    bool takes(std::string_view line);

private:
    // For each kind of bracket.
    using Counts = std::array<std::size_t, 3>;

    static bool count_brackets(std::string_view line, Counts& open);

    std::size_t indentation_;
    Counts open_{};
};

} // namespace pegvm::vm
