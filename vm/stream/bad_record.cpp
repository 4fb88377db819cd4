#include "vm/stream/bad_record.hpp"

#include "vm/recovery/boundaries.hpp"

namespace pegvm::vm {

BadRecord::BadRecord(std::string_view first_line, std::size_t indentation) : indentation_(indentation) {
    count_brackets(first_line, open_);
}

bool BadRecord::takes(std::string_view line) {
    Counts open = open_;
    const bool closes = count_brackets(line, open);
    if (!closes && !Alphabet::is_blank(line) && line.find_first_not_of(" \t") <= indentation_)
        return false;
    open_ = open;
    return true;
}

// Tells whether the line closes a bracket that an earlier one opened. Quotes hide brackets.
bool BadRecord::count_brackets(std::string_view line, Counts& open) {
    constexpr std::string_view brackets = "()[]{}";
    const Counts before = open;
    bool closes = false;
    for (std::size_t at = 0; at < line.size(); at = rough_token_end(line, at)) {
        const std::size_t found = brackets.find(line[at]);
        if (found == std::string_view::npos)
            continue;
        if (std::size_t& count = open[found / 2]; found % 2 == 0)
            ++count;
        else if (count > 0)
            closes = --count < before[found / 2] || closes;
    }
    return closes;
}

} // namespace pegvm::vm
