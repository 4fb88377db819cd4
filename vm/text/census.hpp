#pragma once

#include <string_view>

namespace pegvm::vm {

// Counts of the kinds of bytes that lines, columns and character positions depend on.
struct Census {
    std::size_t line_feeds = 0;
    std::size_t carriage_returns = 0;
    std::size_t continuations = 0;
    std::size_t four_byte_leads = 0;
};

Census take_census(std::string_view text);

} // namespace pegvm::vm
