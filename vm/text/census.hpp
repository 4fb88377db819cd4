#pragma once

#include <string_view>

namespace pegvm::vm {

// How many of a text's bytes are of the kinds that places depend on.
struct Census {
    std::size_t line_feeds = 0;
    std::size_t carriage_returns = 0;
    std::size_t continuations = 0;
    std::size_t four_byte_leads = 0;
};

Census take_census(std::string_view text);

} // namespace pegvm::vm
