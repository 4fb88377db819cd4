#pragma once

#include <pegvm/push.hpp>

namespace pegvm::bench {

// Feeds the text as a new stream, and gives each value to `use`. Tells whether the text was accepted.
bool push_in_pieces(PushParser& parser, std::string_view text, std::size_t piece, const auto& use) {
    parser.restart();
    for (;;) {
        const ValueResult result = parser.parse_value();
        if (result) {
            use(result.value);
        } else if (result.status != Status::needs_more) {
            return result.status == Status::ended;
        } else if (text.empty()) {
            parser.finish();
        } else {
            parser.feed(text.substr(0, piece));
            text.remove_prefix(std::min(piece, text.size()));
        }
    }
}

} // namespace pegvm::bench
