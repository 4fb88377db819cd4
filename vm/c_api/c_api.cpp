#include "vm/c_api/handles.hpp"
#include "vm/parser/session.hpp"
#include "vm/value/json_writer.hpp"

#include <pegvm/tree_output.hpp>

#include <cstring>

struct pegvm_parser {
    explicit pegvm_parser(const pegvm::Program& compiled) : session(compiled, {}) {}

    pegvm::vm::Session session;
    pegvm::Result result;
    std::string json;
    pegvm::Sink sink = [this](std::string_view text) { json += text; };
    pegvm::vm::JsonWriter writer{sink, false};
};

namespace pegvm {
namespace {

bool set(ParseOptions& options, int option, std::uint64_t value) {
    switch (option) {
    case PEGVM_OPTION_PREFIX: options.prefix = value != 0; return true;
    case PEGVM_OPTION_TRIVIA: options.trivia = value != 0; return true;
    case PEGVM_OPTION_RECOVER: options.recover = value != 0; return true;
    case PEGVM_OPTION_POSITIONS: options.positions = static_cast<Positions>(value); return value <= 2;
    case PEGVM_OPTION_ENGINE: options.engine = static_cast<Engine>(value); return value <= 2;
    case PEGVM_OPTION_MAX_DEPTH: options.limits.max_depth = value; return true;
    case PEGVM_OPTION_MAX_STEPS: options.limits.max_steps = value; return true;
    case PEGVM_OPTION_MAX_MEMORY: options.limits.max_memory = value; return true;
    default: return false;
    }
}

Result parse(pegvm_parser& handle, std::string_view input, int output) {
    if (output == PEGVM_OUTPUT_CST) {
        TreeResult tree = handle.session.parse_document<TreeResult>(input);
        if (tree.root)
            write_json(tree.root, handle.sink, false, handle.session.options().positions);
        return std::move(static_cast<Result&>(tree));
    }
    if (output == PEGVM_OUTPUT_NONE)
        return handle.session.parse_document<Result>(input);
    ValueResult ast = handle.session.parse_document<ValueResult>(input);
    if (ast || !ast.value.is_null()) {
        handle.writer.reset();
        handle.writer.value(ast.value);
        handle.writer.flush();
    }
    return std::move(static_cast<Result&>(ast));
}

void give_place(const auto& place, std::size_t* offset, std::size_t* line, std::size_t* column) {
    for (const auto& [target, value] :
         {std::pair{offset, place.offset}, {line, place.line}, {column, place.column}})
        if (target != nullptr)
            *target = value;
}

} // namespace

pegvm_program* vm::make_program_handle(const std::function<Program()>& make, char** message) noexcept {
    if (message != nullptr)
        *message = nullptr;
    try {
        return new pegvm_program{make()};
    } catch (const std::exception& error) {
        if (message != nullptr)
            *message = strdup(error.what());
        return nullptr;
    }
}

} // namespace pegvm

pegvm_program* pegvm_load(const void* precompiled, size_t size, char** message) {
    const std::string_view bytes(static_cast<const char*>(precompiled), precompiled != nullptr ? size : 0);
    return pegvm::vm::make_program_handle([&] { return pegvm::load_program(std::string(bytes)); }, message);
}

void pegvm_message_free(char* message) {
    std::free(message);
}

void pegvm_program_free(pegvm_program* program) {
    delete program;
}

pegvm_parser* pegvm_parser_new(const pegvm_program* program) {
    try {
        return program != nullptr ? new pegvm_parser(program->program) : nullptr;
    } catch (const std::bad_alloc&) {
        return nullptr;
    }
}

void pegvm_parser_free(pegvm_parser* parser) {
    delete parser;
}

int pegvm_parser_set(pegvm_parser* parser, int option, uint64_t value) {
    if (parser == nullptr)
        return 0;
    pegvm::ParseOptions options = parser->session.options();
    if (!pegvm::set(options, option, value))
        return 0;
    parser->session.set_options(options);
    return 1;
}

int pegvm_parse(pegvm_parser* parser, const char* input, size_t size, int output) {
    if (parser == nullptr)
        return PEGVM_MISUSE;
    parser->json.clear();
    parser->result = {};
    if ((input == nullptr && size > 0) || output < PEGVM_OUTPUT_NONE || output > PEGVM_OUTPUT_CST)
        return PEGVM_MISUSE;
    try {
        parser->result = pegvm::parse(*parser, {input, size}, output);
    } catch (const std::exception&) {
        // Only writing the JSON can throw, for want of memory.
        parser->json.clear();
        return PEGVM_LIMIT_REACHED;
    }
    constexpr int statuses[] = {PEGVM_MATCHED, PEGVM_REJECTED, PEGVM_LIMIT_REACHED, PEGVM_CANCELLED};
    return statuses[static_cast<std::size_t>(parser->result.status)];
}

void pegvm_cancel(pegvm_parser* parser) {
    if (parser != nullptr)
        parser->session.cancel();
}

size_t pegvm_result_length(const pegvm_parser* parser) {
    return parser != nullptr ? parser->result.length : 0;
}

const char* pegvm_result_json(const pegvm_parser* parser, size_t* size) {
    const bool has_output = parser != nullptr && !parser->json.empty();
    if (size != nullptr)
        *size = has_output ? parser->json.size() : 0;
    return has_output ? parser->json.c_str() : nullptr;
}

size_t pegvm_error_count(const pegvm_parser* parser) {
    return parser != nullptr ? parser->result.errors.size() : 0;
}

const char* pegvm_error(const pegvm_parser* parser, size_t index, size_t* offset, size_t* line,
                        size_t* column) {
    if (index >= pegvm_error_count(parser))
        return nullptr;
    const pegvm::Error& error = parser->result.errors[index];
    pegvm::give_place(error, offset, line, column);
    return error.message.c_str();
}

size_t pegvm_note_count(const pegvm_parser* parser, size_t error) {
    return error < pegvm_error_count(parser) ? parser->result.errors[error].notes.size() : 0;
}

const char* pegvm_note(const pegvm_parser* parser, size_t error, size_t index, size_t* offset, size_t* line,
                       size_t* column) {
    if (index >= pegvm_note_count(parser, error))
        return nullptr;
    const pegvm::Error::Note& note = parser->result.errors[error].notes[index];
    pegvm::give_place(note, offset, line, column);
    return note.message.c_str();
}
