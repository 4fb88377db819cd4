#include "vm/c_api/parser_handle.hpp"
#include "vm/c_api/text.hpp"

namespace {

static_assert(static_cast<int>(pegvm::Split::select) == PEGVM_SPLIT_SELECT);

// Drops the latest result, which may point into the stream. Tells whether `change` succeeded.
bool change_stream(pegvm_parser* parser, const auto& change) {
    if (parser == nullptr)
        return false;
    parser->forget();
    try {
        return change(parser->stream);
    } catch (const std::exception&) {
        return false;
    }
}

} // namespace

int pegvm_stream_begin(pegvm_parser* parser, int split) {
    return change_stream(parser, [&](std::optional<pegvm_parser::Stream>& stream) {
        if (split < PEGVM_SPLIT_LINES || split > PEGVM_SPLIT_SELECT)
            return false;
        const pegvm::ParseOptions& options = parser->session.job.options;
        stream = pegvm_parser::Stream{{parser->program, static_cast<pegvm::Split>(split), options},
                                      options.positions};
        parser->rest();
        return true;
    });
}

int pegvm_stream_feed(pegvm_parser* parser, const char* bytes, size_t size) {
    return change_stream(parser, [&](std::optional<pegvm_parser::Stream>& stream) {
        if (!stream || (bytes == nullptr && size > 0))
            return false;
        stream->parser.feed({bytes, size});
        return true;
    });
}

int pegvm_stream_finish(pegvm_parser* parser) {
    return change_stream(parser, [](std::optional<pegvm_parser::Stream>& stream) {
        if (stream)
            stream->parser.finish();
        return stream.has_value();
    });
}

int pegvm_stream_next(pegvm_parser* parser, int output) {
    if (parser == nullptr)
        return PEGVM_MISUSE;
    if (!parser->stream) {
        parser->forget();
        return PEGVM_MISUSE;
    }
    const int status = parser->take(parser->stream->parser, output, parser->stream->positions);
    parser->has_record = status == PEGVM_MATCHED || !parser->result.errors.empty();
    if (status == PEGVM_NEEDS_MORE || status == PEGVM_ENDED)
        parser->rest();
    return status;
}

const char* pegvm_record_text(const pegvm_parser* parser, size_t* size) {
    const bool has_record = parser != nullptr && parser->has_record;
    return pegvm::vm::give_text(has_record ? std::optional(parser->stream->parser.text()) : std::nullopt,
                                size);
}

size_t pegvm_record_offset(const pegvm_parser* parser) {
    return parser != nullptr && parser->has_record ? parser->stream->parser.offset() : 0;
}

size_t pegvm_record_line(pegvm_parser* parser) {
    return parser != nullptr && parser->has_record ? parser->stream->parser.line() : 0;
}
