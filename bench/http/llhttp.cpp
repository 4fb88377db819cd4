#include "bench/http/http.hpp"

#include <llhttp.h>

#include <memory>

namespace pegvm::bench {
namespace {

int take_span(llhttp_t* parser, const char*, std::size_t size) {
    *static_cast<std::size_t*>(parser->data) += size;
    return 0;
}

} // namespace

Job llhttp_with_spans(const std::string& text) {
    const auto settings = std::make_shared<llhttp_settings_t>();
    llhttp_settings_init(settings.get());
    settings->on_method = settings->on_url = settings->on_version = settings->on_header_field =
        settings->on_header_value = settings->on_body = take_span;
    return {.parse = [settings, &text] {
        std::size_t taken = 0;
        llhttp_t parser;
        llhttp_init(&parser, HTTP_REQUEST, settings.get());
        parser.data = &taken;
        return llhttp_execute(&parser, text.data(), text.size()) == HPE_OK &&
               llhttp_finish(&parser) == HPE_OK && taken > 0;
    }};
}

} // namespace pegvm::bench
