#include "bench/http/http.hpp"

#include <http_parser.h>

namespace pegvm::bench {

Job http_parser_recognise(const std::string& text) {
    return {.parse = [&text] {
        const http_parser_settings no_callbacks{};
        http_parser parser;
        http_parser_init(&parser, HTTP_REQUEST);
        const bool took_all =
            http_parser_execute(&parser, &no_callbacks, text.data(), text.size()) == text.size();
        // An empty piece is the end, at which an unfinished message is an error.
        http_parser_execute(&parser, &no_callbacks, nullptr, 0);
        return took_all && HTTP_PARSER_ERRNO(&parser) == HPE_OK;
    }};
}

} // namespace pegvm::bench
